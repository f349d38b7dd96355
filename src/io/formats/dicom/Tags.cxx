// SPDX-License-Identifier: Apache-2.0
#include "io/formats/dicom/Tags.h"

#include "grid/Message.h"
#include "io/TextFile.h"
#include "io/formats/Damage.h"
#include "io/formats/dicom/Characters.h"
#include "io/formats/dicom/Syntax.h"

#include "gdcmCSAHeader.h"
#include "gdcmReader.h"
#include "gdcmSequenceOfFragments.h"
#include "gdcmSequenceOfItems.h"
#include "gdcmWriter.h"

#include <iomanip>
#include <random>

namespace varseg
{
namespace
{
const gdcm::DataElement *
ElementOf(const std::shared_ptr<const void> & set, std::uint32_t tag)
{
  const auto * data = static_cast<const gdcm::DataSet *>(set.get());
  return data && data->FindDataElement(gdcm::Tag(tag)) ? &data->GetDataElement(gdcm::Tag(tag)) : nullptr;
}

std::string_view
ViewOf(const gdcm::ByteValue * value)
{
  return value && value->GetPointer() ? std::string_view(value->GetPointer(), value->GetLength()) : std::string_view();
}
} // namespace

Tags
Tags::Load(const std::string & path, bool withPixels)
{
  const ParsableDicom parsable = OpenParsable(path);
  std::istream &      file = *parsable.stream;
  if (IsCutDicom(file))
  {
    Fail(path, " is cut short");
  }
  file.clear();
  file.seekg(0);
  const auto reader = std::make_shared<gdcm::Reader>();
  reader->SetStream(file);
  const gdcm::Tag pixels(tag::PixelData);
  Tags            tags;
  if (withPixels ? reader->Read() : reader->ReadUpToTag(pixels, { pixels }))
  {
    tags.m_Set = std::shared_ptr<const void>(reader, &reader->GetFile().GetDataSet());
    const char * syntax = reader->GetFile().GetHeader().GetDataSetTransferSyntax().GetString();
    tags.transferSyntax = parsable.syntax.empty() && syntax ? syntax : parsable.syntax;
    tags.m_CharacterSets = tags.String(tag::CharacterSet);
  }
  return tags;
}

bool
Tags::Has(std::uint32_t tag) const
{
  return ElementOf(m_Set, tag) != nullptr;
}

std::string_view
Tags::Bytes(std::uint32_t tag) const
{
  const gdcm::DataElement * element = ElementOf(m_Set, tag);
  return ViewOf(element ? element->GetByteValue() : nullptr);
}

std::string
Tags::String(std::uint32_t tag) const
{
  const std::string_view bytes = Bytes(tag);
  return Trimmed(std::string(bytes.substr(0, bytes.find('\0'))));
}

std::string
Tags::Words(std::uint32_t tag) const
{
  return DecodeDicomText(String(tag), m_CharacterSets);
}

std::vector<double>
Tags::Numbers(std::uint32_t tag) const
{
  std::string text = String(tag);
  std::replace(text.begin(), text.end(), '\\', ' ');
  std::istringstream stream(text + " ");
  stream.imbue(std::locale::classic());
  std::vector<double> numbers;
  for (double number = 0.0; !(stream >> std::ws).eof(); numbers.push_back(number))
  {
    if (!(stream >> number) || stream.peek() != ' ')
    {
      Fail("its element ", gdcm::Tag(tag), " holds \"", text.substr(0, 40), "\" where numbers belong");
    }
  }
  return numbers;
}

double
Tags::Number(std::uint32_t tag, double fallback) const
{
  const std::vector<double> numbers = Numbers(tag);
  return numbers.empty() ? fallback : numbers[0];
}

std::vector<Tags>
Tags::Items(std::uint32_t tag) const
{
  const gdcm::DataElement * element = ElementOf(m_Set, tag);
  if (!element || element->IsEmpty())
  {
    return {};
  }
  const auto        sequence = std::make_shared<gdcm::SmartPointer<gdcm::SequenceOfItems>>(element->GetValueAsSQ());
  std::vector<Tags> items(sequence->GetPointer() ? (*sequence)->GetNumberOfItems() : 0, *this);
  for (std::size_t place = 0; place < items.size(); ++place)
  {
    items[place].m_Set = std::shared_ptr<const void>(sequence, &(*sequence)->GetItem(place + 1).GetNestedDataSet());
    if (items[place].Has(tag::CharacterSet))
    {
      items[place].m_CharacterSets = items[place].String(tag::CharacterSet);
    }
  }
  return items;
}

Tags
Tags::First(std::uint32_t tag) const
{
  const std::vector<Tags> items = Items(tag);
  return items.empty() ? Tags() : items[0];
}

std::vector<std::string_view>
Tags::Fragments() const
{
  const gdcm::DataElement *         element = ElementOf(m_Set, tag::PixelData);
  const gdcm::SequenceOfFragments * sequence = element ? element->GetSequenceOfFragments() : nullptr;
  std::vector<std::string_view>     fragments(sequence ? sequence->GetNumberOfFragments() : 0);
  for (std::size_t place = 0; place < fragments.size(); ++place)
  {
    fragments[place] = ViewOf(sequence->GetFragment(place).GetByteValue());
  }
  return fragments;
}

std::vector<double>
Tags::Siemens(const char * name) const
{
  const auto &           data = *static_cast<const gdcm::DataSet *>(m_Set.get());
  const gdcm::PrivateTag where = gdcm::CSAHeader::GetCSAImageHeaderInfoTag();
  gdcm::CSAHeader        header;
  std::vector<double>    numbers;
  if (data.FindDataElement(where) && !data.GetDataElement(where).IsEmpty() &&
      header.LoadFromDataElement(data.GetDataElement(where)) && header.FindCSAElementByName(name) &&
      !header.GetCSAElementByName(name).IsEmpty())
  {
    for (const std::string & part : Split(std::string(ViewOf(header.GetCSAElementByName(name).GetByteValue())), '\\'))
    {
      numbers.push_back(ParseNumber(part.substr(0, part.find('\0')), name));
    }
  }
  return numbers;
}

TagWriter::TagWriter()
  : m_Set(std::make_shared<gdcm::DataSet>())
{}

TagWriter &
TagWriter::Put(std::uint32_t tag, const char * type, std::string bytes)
{
  const gdcm::VR representation = gdcm::VR::GetVRType(type);
  bytes.resize(bytes.size() + bytes.size() % 2,
               representation == gdcm::VR::UI || representation == gdcm::VR::OB ? '\0' : ' ');
  gdcm::DataElement element(gdcm::Tag(tag), 0, representation);
  element.SetByteValue(bytes.data(), static_cast<std::uint32_t>(bytes.size()));
  static_cast<gdcm::DataSet *>(m_Set.get())->Replace(element);
  return *this;
}

TagWriter &
TagWriter::PutShort(std::uint32_t tag, std::size_t value)
{
  const auto narrow = static_cast<std::uint16_t>(value);
  return Put(tag, "US", { reinterpret_cast<const char *>(&narrow), sizeof(narrow) });
}

TagWriter &
TagWriter::PutDecimals(std::uint32_t tag, const std::vector<double> & values)
{
  constexpr std::size_t longest = 16;
  std::string           all;
  for (const double value : values)
  {
    std::string text(longest + 1, ' ');
    for (int digits = 14; text.size() > longest; --digits)
    {
      text = Text(std::setprecision(digits), value);
    }
    all += (all.empty() ? "" : "\\") + text;
  }
  return Put(tag, "DS", all);
}

TagWriter &
TagWriter::PutItems(std::uint32_t tag, const std::vector<TagWriter> & items)
{
  const gdcm::SmartPointer<gdcm::SequenceOfItems> sequence = new gdcm::SequenceOfItems;
  sequence->SetLengthToUndefined();
  for (const TagWriter & nested : items)
  {
    gdcm::Item item;
    item.SetVLToUndefined();
    item.SetNestedDataSet(*static_cast<const gdcm::DataSet *>(nested.m_Set.get()));
    sequence->AddItem(item);
  }
  gdcm::DataElement element(gdcm::Tag(tag), 0, gdcm::VR::SQ);
  element.SetValue(*sequence);
  element.SetVLToUndefined();
  static_cast<gdcm::DataSet *>(m_Set.get())->Replace(element);
  return *this;
}

void
TagWriter::Save(const std::string & path) const
{
  // GDCM asserts that its stream is good, so it never meets a full disk.
  std::ostringstream bytes;
  gdcm::Writer       writer;
  writer.GetFile().SetDataSet(*static_cast<const gdcm::DataSet *>(m_Set.get()));
  writer.GetFile().GetHeader().SetDataSetTransferSyntax(gdcm::TransferSyntax::ExplicitVRLittleEndian);
  writer.SetStream(bytes);
  if (!writer.Write())
  {
    Fail("GDCM could not encode it");
  }
  WriteText(path, bytes.str());
}

std::string
NewUid()
{
  // The root 2.25 takes any number below 2^128.
  std::random_device random;
  std::string        uid = "2.25.1";
  while (uid.size() < 44)
  {
    uid += static_cast<char>('0' + random() % 10);
  }
  return uid;
}
} // namespace varseg

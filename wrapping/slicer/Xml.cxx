// SPDX-License-Identifier: Apache-2.0
#include "slicer/Xml.h"

#include "grid/Message.h"

#include <cctype>

namespace varseg
{
namespace
{
/** Nothing for an empty text. */
std::string
Element(std::size_t depth, const char * tag, const std::string & text)
{
  return text.empty() ? "" : Text(std::string(2 * depth, ' '), '<', tag, '>', Escaped(text), "</", tag, ">\n");
}

std::string
XmlOf(const Field & field)
{
  std::string xml = Text("    <", field.element, field.attributes.empty() ? "" : " ", field.attributes, ">\n");
  xml += Element(3, "name", field.name);
  if (field.take)
  {
    xml += field.index < 0 ? Element(3, "longflag", field.name) : Element(3, "index", Text(field.index));
  }
  xml += Element(3, "label", field.label) + Element(3, "description", field.help);
  xml += Element(3, "channel", field.channel) + Element(3, "default", field.defaultText);
  for (const std::string & choice : field.choices)
  {
    xml += Element(3, "element", choice);
  }
  return xml + Text("    </", field.element, ">\n");
}

/** "Fast Trust Region" for "FastTrustRegion". */
std::string
InWords(const std::string & title)
{
  std::string words;
  for (const unsigned char letter : title)
  {
    words += Text(!words.empty() && std::isupper(letter) ? " " : "", letter);
  }
  return words;
}
} // namespace

std::string
Escaped(const std::string & text)
{
  std::string escaped;
  for (const char letter : text)
  {
    escaped += letter == '<' ? "&lt;" : letter == '>' ? "&gt;" : letter == '&' ? "&amp;" : std::string(1, letter);
  }
  return escaped;
}

std::string
XmlOf(const Method & method, const Panel & panel)
{
  std::string xml = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<executable>\n";
  xml += Element(1, "category", "Segmentation.Variational") + Element(1, "title", InWords(method.title));
  xml += Element(1, "description", method.purpose) + Element(1, "version", VARSEG_VERSION);
  xml += Element(1, "license", "Apache-2.0") + Element(1, "contributor", "The VariationalSegmentation developers");
  for (const FieldGroup & group : panel)
  {
    xml += group.isCollapsed ? "  <parameters advanced=\"true\">\n" : "  <parameters>\n";
    xml += Element(2, "label", group.label) + Element(2, "description", group.help);
    for (const Field & field : group.fields)
    {
      xml += XmlOf(field);
    }
    xml += "  </parameters>\n";
  }
  return xml + "</executable>\n";
}
} // namespace varseg

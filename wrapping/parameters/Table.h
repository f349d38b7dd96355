// SPDX-License-Identifier: Apache-2.0
#pragma once

// The table of measures, as every front end shows it.

#include "itkSegmentationMeasures.h"
#include "parameters/Request.h"

namespace varseg
{
/** std::monostate is a measure that is not defined. */
using Cell = std::variant<std::monostate, std::int64_t, double, std::string>;

struct Table
{
  Texts                          columns;
  std::vector<std::vector<Cell>> rows;
  Remarks                        remarks;
  /** A few lines for a person. */
  std::string summary;
};

/** `labels` gives the names and the unit. The columns that need a reference come only with one. */
Table
TableOf(const itk::SegmentationTable & measures, const Volume & labels, bool hasReference);

/** Refuses a name that ends in neither .csv nor .tsv. */
void
RequireFormatForTable(const std::string & path);

/** Text is quoted. Unless it `isForSlicer`, it is also kept from running as a spreadsheet's formula. */
void
WriteTable(const std::string & path, const Table & table, bool isForSlicer);
} // namespace varseg

// SPDX-License-Identifier: Apache-2.0
#include "views/Plot.h"

#include "views/Window.h"

#include <vtkAxis.h>
#include <vtkChartXY.h>
#include <vtkContextScene.h>
#include <vtkContextView.h>
#include <vtkDoubleArray.h>
#include <vtkNew.h>
#include <vtkPen.h>
#include <vtkPlot.h>
#include <vtkTable.h>

namespace views
{
namespace
{
void
AddColumn(vtkTable * table, const std::string & name, const std::vector<double> & values)
{
  vtkNew<vtkDoubleArray> column;
  column->SetName(name.c_str());
  for (const double value : values)
  {
    column->InsertNextValue(value);
  }
  table->AddColumn(column);
}
} // namespace

void
Plot(const std::vector<Curve> & curves, const std::string & xTitle, const std::string & yTitle, const Options & options)
{
  vtkNew<vtkChartXY> chart;
  chart->SetShowLegend(true);
  chart->GetAxis(vtkAxis::BOTTOM)->SetTitle(xTitle);
  chart->GetAxis(vtkAxis::BOTTOM)->LogScaleOn();
  chart->GetAxis(vtkAxis::LEFT)->SetTitle(yTitle);
  for (std::size_t place = 0; place < curves.size(); ++place)
  {
    vtkNew<vtkTable> table;
    AddColumn(table, xTitle, curves[place].x);
    AddColumn(table, curves[place].name, curves[place].y);
    vtkPlot * line = chart->AddPlot(vtkChart::LINE);
    line->SetInputData(table, 0, 1);
    line->GetPen()->SetColorF(Colour(place).data());
    line->SetWidth(2.5F);
  }
  vtkNew<vtkContextView> view;
  view->GetScene()->AddItem(chart);
  view->GetRenderWindow()->SetSize(800, 500);
  view->GetRenderWindow()->SetOffScreenRendering(!options.png.empty());
  Present(view->GetRenderWindow(), options);
}
} // namespace views

// Charts as self-contained SVG. Any bytes may be given as text: they never become markup.
#pragma once

#include <string>
#include <vector>

namespace abut::svg {

struct Labels {
  std::string title;
  std::string subtitle;
  std::string x_axis;
  std::string y_axis;
};

struct Point {
  double x;
  double y;
};

struct Line {
  std::string name;  ///< In the legend, unless it is empty.
  std::vector<Point> points;
  int colour = 0;  ///< From 0; there are eight.
  bool dashed = false;
};

/// Both axes are logarithmic. Points that are not positive and finite are left out.
std::string line_chart(const Labels& labels, const std::vector<Line>& lines);

struct Bars {
  std::string name;
  std::vector<double> values;  ///< One a group. A value that is not positive and finite has no bar.
};

/// Horizontal bars on a logarithmic axis, each with its value: in every group, one bar a series.
std::string bar_chart(const Labels& labels, const std::vector<std::string>& groups,
                      const std::vector<Bars>& series);

}  // namespace abut::svg

#include "cli/svg.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "cli/printable.hpp"

namespace abut::svg {
namespace {

// The frame, in pixels. The legend stands to the right of it.
constexpr double page_width = 860;
constexpr double frame_top = 70;
constexpr double frame_right = 670;
constexpr double below_frame = 60;
constexpr std::size_t longest_text = 110;  // Characters that fit across the page.

/// After Okabe and Ito, whose colours stay apart for colour-blind readers.
const char* colour(std::size_t index) {
  constexpr std::array<const char*, 8> colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                               "#e69f00", "#56b4e9", "#000000", "#888888"};
  return colours[index % colours.size()];
}

template <class... Values>
std::string format(const char* pattern, Values... values) {
  std::array<char, 256> text{};
  std::snprintf(text.data(), text.size(), pattern, values...);
  return text.data();
}

std::string escaped(const std::string& text) {
  std::string safe;
  for (const char c : cli::printable(text, longest_text)) {
    safe += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
  }
  return safe;
}

std::string text(double x, double y, const std::string& words, const char* attributes = "") {
  return format(R"(<text x="%.1f" y="%.1f" %s>)", x, y, attributes) + escaped(words) + "</text>\n";
}

std::string stroke(Point from, Point to, const char* paint, double width = 1) {
  return format("<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\" stroke-width=\"%g\"/>\n", from.x,
                from.y, to.x, to.y, paint, width);
}

constexpr const char* centred = R"(text-anchor="middle")";
constexpr const char* flush_right = R"(text-anchor="end")";
constexpr const char* grid_paint = "#dddddd";

bool drawable(double value) {
  return value > 0 && std::isfinite(value);
}

/// Whole decades around the values, laid between two pixel positions.
class LogAxis {
 public:
  LogAxis(const std::vector<double>& values, double from, double to) : from_(from), to_(to) {
    if (!values.empty()) {
      const auto [least, most] = std::minmax_element(values.begin(), values.end());
      first_ = static_cast<int>(std::floor(std::log10(*least)));
      last_ = std::max(first_ + 1, static_cast<int>(std::ceil(std::log10(*most))));
    }
  }

  [[nodiscard]] double at(double value) const { return at_power(std::log10(value)); }

  /// Calls draw(position, label) for about ten ticks at most.
  template <class Draw>
  void ticks(Draw draw) const {
    const int step = (last_ - first_ + 9) / 10;
    const bool plain = first_ >= -3 && last_ <= 4;
    for (int power = first_; power <= last_; ++power) {
      if (power % step == 0) {
        draw(at_power(power),
             plain || power == 0 ? format("%g", std::pow(10.0, power)) : format("1e%d", power));
      }
    }
  }

 private:
  [[nodiscard]] double at_power(double power) const {
    return from_ + (to_ - from_) * (power - first_) / (last_ - first_);
  }

  double from_;
  double to_;
  int first_ = 0;
  int last_ = 1;
};

/// Opens the document, with its labels and the grid of the x axis.
std::string begin_chart(const Labels& labels, const LogAxis& x, double left, double bottom) {
  const double height = bottom + below_frame;
  std::string svg = format(R"(<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" )"
                           R"(viewBox="0 0 %g %g" font-family="sans-serif" font-size="13">)",
                           page_width, height, page_width, height);
  svg += "\n<title>" + escaped(labels.title) + "</title>\n";
  svg += "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
  svg += text(20, 28, labels.title, R"(font-size="17" font-weight="bold")");
  svg += text(20, 49, labels.subtitle, R"(fill="#555555")");
  svg += text((left + frame_right) / 2, bottom + 44, labels.x_axis, centred);
  svg += text(-(frame_top + bottom) / 2, 26, labels.y_axis,
              "text-anchor=\"middle\" transform=\"rotate(-90)\"");
  x.ticks([&](double at, const std::string& label) {
    svg +=
        stroke({at, frame_top}, {at, bottom}, grid_paint) + text(at, bottom + 20, label, centred);
  });
  return svg;
}

std::string legend_entry(std::size_t place, const std::string& name, const char* paint,
                         double thickness) {
  const double y = frame_top + 10 + 22 * static_cast<double>(place);
  return stroke({frame_right + 20, y}, {frame_right + 42, y}, paint, thickness) +
         text(frame_right + 49, y + 4, name);
}

/// The line ends in a dot, so that a single point shows too.
std::string curve(const Line& line, const LogAxis& x, const LogAxis& y, const char* paint) {
  std::string points;
  std::string dot;
  for (const Point& point : line.points) {
    if (drawable(point.x) && drawable(point.y)) {
      points += format("%.1f,%.1f ", x.at(point.x), y.at(point.y));
      dot = format("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\"/>\n", x.at(point.x),
                   y.at(point.y), paint);
    }
  }
  return format(R"(<polyline fill="none" stroke="%s" stroke-linejoin="round" %s points=")", paint,
                line.dashed ? R"(stroke-dasharray="5 4")" : R"(stroke-width="2")") +
         points + "\"/>\n" + (line.dashed ? "" : dot);
}

}  // namespace

std::string line_chart(const Labels& labels, const std::vector<Line>& lines) {
  constexpr double left = 85;
  constexpr double bottom = 460;
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Line& line : lines) {
    for (const Point& point : line.points) {
      if (drawable(point.x) && drawable(point.y)) {
        xs.push_back(point.x);
        ys.push_back(point.y);
      }
    }
  }
  const LogAxis x(xs, left, frame_right);
  const LogAxis y(ys, bottom, frame_top);
  std::string svg = begin_chart(labels, x, left, bottom);
  y.ticks([&](double at, const std::string& label) {
    svg += stroke({left, at}, {frame_right, at}, grid_paint) +
           text(left - 8, at + 4, label, flush_right);
  });
  std::size_t named = 0;
  for (const Line& line : lines) {
    const char* paint = colour(static_cast<std::size_t>(line.colour));
    svg += curve(line, x, y, paint);
    if (!line.name.empty()) {
      svg += legend_entry(named++, line.name, paint, 2);
    }
  }
  return svg + "</svg>\n";
}

std::string bar_chart(const Labels& labels, const std::vector<std::string>& groups,
                      const std::vector<Bars>& series) {
  constexpr double left = 200;
  constexpr double bar_pitch = 15;
  constexpr double shortest_bar = 1.5;  // As a ratio: the least value must not sit on the axis.
  const double group_pitch = bar_pitch * static_cast<double>(series.size() + 1);
  const double bottom =
      frame_top + group_pitch * static_cast<double>(std::max<std::size_t>(groups.size(), 2));
  std::vector<double> values;
  for (const Bars& bars : series) {
    for (const double value : bars.values) {
      if (drawable(value)) {
        values.insert(values.end(), {value, value / shortest_bar});
      }
    }
  }
  const LogAxis x(values, left, frame_right - 25);
  std::string svg = begin_chart(labels, x, left, bottom);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const double top = frame_top + group_pitch * static_cast<double>(g);
    svg += text(left - 8, top + group_pitch / 2 + 4, groups[g], flush_right);
    for (std::size_t s = 0; s < series.size(); ++s) {
      if (g < series[s].values.size() && drawable(series[s].values[g])) {
        const double value = series[s].values[g];
        const Point end{x.at(value), top + bar_pitch * static_cast<double>(s + 1)};
        svg += stroke({left, end.y}, end, colour(s), bar_pitch - 2);
        svg += text(end.x + 4, end.y + 4, format(value < 100 ? "%.3g" : "%.0f", value),
                    R"(font-size="11")");
      }
    }
  }
  for (std::size_t s = 0; s < series.size(); ++s) {
    svg += legend_entry(s, series[s].name, colour(s), bar_pitch - 2);
  }
  return svg + "</svg>\n";
}

}  // namespace abut::svg

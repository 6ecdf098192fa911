// The file is read by HDF5 itself, since libfclib ends the program at the first thing it lacks.
#include "cli/read/fclib.hpp"

#include <algorithm>

#include <Eigen/SparseCholesky>

#include "cli/eigen_copy.hpp"
#include "cli/read/field_values.hpp"
#include "cli/read/hdf5.hpp"
#include "cli/read/number.hpp"

namespace abut::cli {
namespace {

const std::string local = "fclib_local/";
const std::string global = "fclib_global/";
const std::string first_guess = "guesses/1/r";

std::vector<std::string> dataset_paths() {
  std::vector<std::string> paths{first_guess, local + "V/n", global + "G/n",
                                 "fclib_global_rolling/spacedim"};
  const auto add = [&paths](const std::string& group, std::initializer_list<const char*> names) {
    for (const char* name : names) {
      paths.push_back(group + name);
    }
  };
  add(local, {"spacedim", "info/title", "vectors/mu", "vectors/q"});
  add(global, {"spacedim", "info/title", "vectors/mu", "vectors/f", "vectors/w"});
  for (const std::string& matrix : {local + "W/", global + "M/", global + "H/"}) {
    add(matrix, {"m", "n", "nz", "p", "i", "x"});
  }
  return paths;
}

/// H' M^-1 f, or nothing unless M is positive definite.
std::optional<Vector> free_velocity(const SparseMatrix& J, const SparseMatrix& mass,
                                    const Vector& f) {
  const Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> factor(eigen_copy(mass));
  if (factor.info() != Eigen::Success) {
    return std::nullopt;
  }
  const Eigen::VectorXd v =
      factor.solve(Eigen::Map<const Eigen::VectorXd>(f.data(), factor.rows()));
  Vector u(J.rows);
  for (std::size_t k = 0; k < J.value.size(); ++k) {
    u[static_cast<std::size_t>(J.row[k])] += J.value[k] * v[J.col[k]];
  }
  return u;
}

class FclibReader : FieldValues {
 public:
  explicit FclibReader(Fields& datasets) : FieldValues(datasets), datasets_(datasets) {}

  Problem problem() {
    const std::string& group = has(local + "spacedim") ? local : global;
    if (!has(group + "spacedim")) {
      datasets_.refuse(0, has("fclib_global_rolling/spacedim")
                              ? "FCLIB's problems with rolling friction are not read"
                              : "this HDF5 file holds neither fclib_local nor fclib_global");
    }
    for (const std::string& columns : {local + "V/n", global + "G/n"}) {
      if (has(columns) && number(columns) != 0) {
        datasets_.refuse(0,
                         "FCLIB's mixed problems, which have equality constraints, are not read");
      }
    }
    Problem p;
    if (const Value* title = find(group + "info/title")) {
      p.name = title->text;
    }
    if (&group == &local) {
      read_local(p);
    } else {
      read_global(p);
    }
    const double dimension = number(group + "spacedim");
    p.mu = needed(group + "vectors/mu");
    if ((dimension != 2 && dimension != 3) ||
        dimension * static_cast<double>(p.mu.size()) != static_cast<double>(p.q.size())) {
      datasets_.refuse(0, counted(p.mu.size(), "contact") + " in " + exact_text(dimension) +
                              " dimensions do not make " + counted(p.q.size(), "row"));
    }
    p.guess = vector_like(first_guess, p.q.size(), "the problem");
    return p;
  }

 private:
  void read_local(Problem& p) {
    p.kind = Kind::Sparse;
    p.q = needed(local + "vectors/q");
    p.sparse = stored_matrix(local + "W", p.q.size(), p.q.size());
  }

  void read_global(Problem& p) {
    p.kind = Kind::Delassus;
    const Vector f = needed(global + "vectors/f");
    p.q = needed(global + "vectors/w");
    p.mass = stored_matrix(global + "M", f.size(), f.size());
    SparseMatrix H = stored_matrix(global + "H", f.size(), p.q.size());
    p.sparse = {H.cols, H.rows, std::move(H.col), std::move(H.row), std::move(H.value)};
    const auto u = f.empty() ? Vector(p.q.size()) : free_velocity(p.sparse, p.mass, f);
    if (!u) {
      refuse(global + "M", "is not positive definite");
    }
    std::transform(p.q.begin(), p.q.end(), u->begin(), p.q.begin(), std::plus<>());
  }

  Vector needed(const std::string& path) {
    if (!is_written(path)) {
      refuse(path, "is missing");
    }
    return vector(path);
  }

  double number(const std::string& path) {
    const Vector numbers = needed(path);
    if (numbers.size() != 1) {
      refuse(path, "must be one number");
    }
    return numbers[0];
  }

  /// nz is -1 for compressed columns, -2 for compressed rows, or else the number of triplets.
  SparseMatrix stored_matrix(const std::string& path, std::size_t rows, std::size_t cols) {
    const double m = number(path + "/m");
    const double n = number(path + "/n");
    if (m != static_cast<double>(rows) || n != static_cast<double>(cols)) {
      refuse(path, "is " + exact_text(m) + " by " + exact_text(n) + ", but the vectors ask for " +
                       std::to_string(rows) + " by " + std::to_string(cols));
    }
    const double nz = number(path + "/nz");
    Vector row = needed(path + "/i");
    Vector col = needed(path + "/p");
    Vector value = needed(path + "/x");
    const std::size_t room = std::min(row.size(), value.size());
    std::optional<Vector> expanded;
    if (nz == -1 || nz == -2) {
      expanded = expand_starts(col, nz == -1 ? n : m, room);
    } else if (nz >= 0 && nz <= static_cast<double>(std::min(room, col.size()))) {
      expanded = Vector(col.begin(), col.begin() + static_cast<std::ptrdiff_t>(nz));
    }
    if (!expanded) {
      refuse(path, "is damaged: nz and p do not fit its entries");
    }
    col = std::move(*expanded);
    row.resize(col.size());
    value.resize(col.size());
    // The collection's triplets have their columns in p, as CSparse does. fclib.h says rows, so a
    // file that fits only that way is read that way.
    const auto within = [](const Vector& indices, double side) {
      return std::all_of(indices.begin(), indices.end(), [side](double i) { return i < side; });
    };
    if (nz == -2 || (nz >= 0 && !(within(row, m) && within(col, n)))) {
      std::swap(row, col);
    }
    datasets_.add(sparse_parts(path, "", m, n, std::move(row), std::move(col), std::move(value)));
    return sparse(path);
  }

  Fields& datasets_;
};

}  // namespace

Problem read_fclib(ByteInput& input) {
  Fields datasets = read_hdf5(input, dataset_paths());
  return FclibReader(datasets).problem();
}

}  // namespace abut::cli

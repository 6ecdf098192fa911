#include "cli/read/problem_files.hpp"

#include "cli/read/array_literal.hpp"
#include "cli/read/fclib.hpp"
#include "cli/read/field_values.hpp"
#include "cli/read/interpreter.hpp"
#include "cli/read/json_reader.hpp"
#include "cli/read/keys.hpp"
#include "cli/read/mat.hpp"
#include "cli/read/matrix_market.hpp"
#include "cli/read/numpy.hpp"

namespace abut::cli {
namespace {

[[noreturn]] void refuse_lone_array(const ByteInput& file) {
  throw Refusal(file.name() + ": this holds one array, and a problem needs two; give the file of " +
                "M and then that of q");
}

Fields read_archive(ByteInput& file, Wanted wanted) {
  return file.format() == Format::Npz ? read_npz(file, wanted) : read_mat(file, wanted);
}

std::string listed_keys(const Fields& fields) {
  std::string keys;
  for (const auto& entry : fields.by_key) {
    keys += (keys.empty() ? "" : ", ") + entry.first;
  }
  return keys.empty() ? "no array" : printable(keys, 80);
}

Problem read_whole_archive(ByteInput& file, const Warn& warn) {
  Fields fields = read_archive(file, Wanted::KnownKeys);
  if (!looks_like_problem(fields)) {
    fields.refuse(0,
                  "this holds " + listed_keys(fields) + ", but a problem needs M and q, and a " +
                      "program c" +
                      (file.format() == Format::Npz ? ", as in numpy.savez(file, M=M, q=q)" : ""));
  }
  if (fields.by_key.size() == 1 && fields.by_key.count("M") != 0) {
    refuse_lone_array(file);
  }
  Warnings warnings(warn);
  return problem_from(fields, warnings);
}

/// Reads M and then q, each in whatever format its file has.
class PairReader {
 public:
  explicit PairReader(DecimalMark mark) : mark_(mark), tables_(mark) {}

  Problem read(ByteInput& M, ByteInput& q) {
    read_file(M, "M");
    M_name_ = M.name();
    read_file(q, "q");
    tables_.confirm_marks();
    return std::move(problem_);
  }

 private:
  void read_file(ByteInput& file, const std::string& key) {
    Fields fields(file.name());
    if (file.format() == Format::Npy) {
      read_npy(file, key, true, fields);
    } else if (file.format() == Format::Hdf5) {
      fields.refuse(0, "an HDF5 file is read as a whole problem of FCLIB's, so give it alone");
    } else if (file.format() != Format::Text) {
      Fields all = read_archive(file, Wanted::All);
      if (all.by_key.size() != 1) {
        all.refuse(0, "this holds " + listed_keys(all) + ", but each of two files must hold one " +
                          "array; a file with a whole problem comes alone");
      }
      fields.by_key[key] = std::move(all.by_key.begin()->second);
    } else if (TextInput text(file, file.name()); is_matrix_market(text)) {
      read_matrix_market(text, key, fields);
    } else {
      read_text(text, key);
      return;
    }
    take(fields, key);
  }

  void read_table(TextInput& text, const std::string& key) {
    if (key == "M") {
      problem_.M = tables_.read_matrix(text);
    } else {
      problem_.q = tables_.read_vector(text, rows(), M_name_);
    }
  }

  /// A table may have brackets too, and semicolons between decimal commas. But no text has the
  /// right shape both as a table and as an array unless it has the same numbers.
  void read_text(TextInput& text, const std::string& key) {
    if (mark_ == DecimalMark::Comma || !begins_array_literal(text)) {
      read_table(text, key);
      return;
    }
    std::string content(static_cast<std::size_t>(text.next_line() - 1),
                        '\n');  // Keeps the numbers of the lines.
    for (int c = text.get(); c != TextInput::end; c = text.get()) {
      content += static_cast<char>(c);
    }
    try {
      MemoryBytes bytes(content);
      TextInput again(bytes, text.name());
      Matrix array = read_array_literal(again);
      Fields fields(text.name());
      fields.admit(key, {array.rows, array.cols});
      fields.add({key, "", {array.rows, array.cols}, std::move(array.values), {}, {}});
      take(fields, key);
    } catch (const Refusal& as_array) {
      try {
        MemoryBytes bytes(content);
        TextInput again(bytes, text.name());
        read_table(again, key);
      } catch (const Refusal&) {
        throw Refusal(as_array);
      }
    }
  }

  void take(Fields& fields, const std::string& key) {
    FieldValues values(fields);
    if (key == "q") {
      problem_.q = values.vector("q");
      if (problem_.q.size() != rows()) {
        values.refuse("q", "has " + counted(problem_.q.size(), "number") + ", but M in " + M_name_ +
                               " has " + counted(rows(), "row"));
      }
      return;
    }
    const auto check_square = [&values](std::size_t rows, std::size_t cols) {
      if (rows != cols) {
        values.refuse("M", "has " + counted(rows, "row") + " of " + counted(cols, "number") +
                               ", but must be square; M is the first file, and q the second");
      }
    };
    if (values.is_object("M")) {
      problem_.kind = Kind::Sparse;
      problem_.sparse = values.sparse("M");
      check_square(problem_.sparse.rows, problem_.sparse.cols);
    } else {
      problem_.M = values.dense_matrix("M");
      check_square(problem_.M.rows, problem_.M.cols);
    }
  }

  [[nodiscard]] std::size_t rows() const {
    return problem_.kind == Kind::Sparse ? problem_.sparse.rows : problem_.M.rows;
  }

  DecimalMark mark_;
  TableReader tables_;
  std::string M_name_;
  Problem problem_;
};

}  // namespace

void read_problems(ByteInput& file, const Warn& warn,
                   const std::function<void(const Problem&)>& visit) {
  if (file.format() == Format::Npy || file.starts_with("%%MatrixMarket")) {
    refuse_lone_array(file);
  }
  if (file.starts_with("# Created by Octave")) {
    throw Refusal(file.name() + ": this is Octave's own text format; use save -v7");
  }
  if (file.format() != Format::Text) {
    visit(file.format() == Format::Hdf5 ? read_fclib(file) : read_whole_archive(file, warn));
    return;
  }
  TextInput text(file, file.name());
  JsonReader reader(text, warn);
  while (const auto problem = reader.next()) {
    visit(*problem);
  }
}

Problem read_pair(ByteInput& M, ByteInput& q, DecimalMark mark) {
  return PairReader(mark).read(M, q);
}

}  // namespace abut::cli

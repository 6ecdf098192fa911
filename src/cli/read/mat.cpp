#include "cli/read/mat.hpp"

#ifdef ABUT_HAS_MATIO

#include <matio.h>

#include <algorithm>

#include "cli/read/child_process.hpp"
#include "cli/read/gzip.hpp"
#include "cli/read/keys.hpp"
#include "cli/read/limits.hpp"

// This runs in a child process that is about to end, so nothing of matio's is freed.
namespace abut::cli {
namespace {

/// matio reports a short read only to its logger, which has no place for a context.
std::string& first_complaint() {
  static std::string text;
  return text;
}

template <class T>
Vector widened(const void* data, std::size_t count) {
  const auto* first = static_cast<const T*>(data);
  Vector numbers(count);
  std::transform(first, first + count, numbers.begin(), [](T x) { return static_cast<double>(x); });
  return numbers;
}

/// Nothing if the type is no number.
std::optional<Vector> numbers_of(matio_types type, const void* data, std::size_t count) {
  using Widen = Vector (*)(const void*, std::size_t);
  const std::map<matio_types, Widen> widen{
      {MAT_T_DOUBLE, widened<double>},       {MAT_T_SINGLE, widened<float>},
      {MAT_T_INT8, widened<std::int8_t>},    {MAT_T_UINT8, widened<std::uint8_t>},
      {MAT_T_INT16, widened<std::int16_t>},  {MAT_T_UINT16, widened<std::uint16_t>},
      {MAT_T_INT32, widened<std::int32_t>},  {MAT_T_UINT32, widened<std::uint32_t>},
      {MAT_T_INT64, widened<std::int64_t>},  {MAT_T_UINT64, widened<std::uint64_t>},
      {MAT_T_UTF16, widened<std::uint16_t>}, {MAT_T_UTF32, widened<std::uint32_t>}};
  const auto entry = widen.find(type);
  if (entry == widen.end() || (data == nullptr && count > 0)) {
    return std::nullopt;
  }
  return entry->second(data, count);
}

/// MATLAB has no lone numbers but its matrices of 1 by 1.
Shape shape_of(const matvar_t& variable) {
  const Shape shape(variable.dims, variable.dims + (variable.dims != nullptr ? variable.rank : 0));
  return shape == Shape{1, 1} ? Shape{} : shape;
}

bool is_single_struct(const matvar_t& variable) {
  return variable.class_type == MAT_C_STRUCT && shape_of(variable).empty();
}

std::string name_of(const matvar_t& variable) {
  return variable.name != nullptr ? variable.name : "";
}

class MatReader {
 public:
  explicit MatReader(const ChildTask& task) : task_(task) {}

  void read(Wanted wanted) {
    check_elements();
    Mat_LogInitFunc("abut", [](int level, char* message) {
      if ((level & (MATIO_LOG_LEVEL_ERROR | MATIO_LOG_LEVEL_CRITICAL | MATIO_LOG_LEVEL_WARNING)) !=
              0 &&
          first_complaint().empty()) {
        first_complaint() = message;
      }
    });
    file_ = Mat_Open(task_.path.c_str(), MAT_ACC_RDONLY);
    check(file_ != nullptr);
    std::vector<matvar_t*> variables;
    while (variables.size() <= limits::keys) {
      matvar_t* variable = Mat_VarReadNextInfo(file_);
      if (variable == nullptr) {
        break;
      }
      variables.push_back(variable);
    }
    check(variables.size() >= std::min(elements_, limits::keys));
    // MATLAB keeps the insides of its objects in a last variable that has no name.
    variables.erase(std::remove_if(variables.begin(), variables.end(),
                                   [](const matvar_t* v) { return name_of(*v).empty(); }),
                    variables.end());
    if (wanted == Wanted::KnownKeys && variables.size() == 1 && is_single_struct(*variables[0]) &&
        !is_known_key(name_of(*variables[0]))) {
      variables = fields_of(*variables[0]);
    }
    for (matvar_t* variable : variables) {
      send_variable(*variable, wanted == Wanted::All || is_known_key(name_of(*variable)));
    }
  }

 private:
  void check(bool sound) const {
    if (!sound || !first_complaint().empty()) {
      const std::string& cause = first_complaint();
      task_.limits.refuse(0, "the file is cut off or damaged" +
                                 (cause.empty() ? "" : " (matio: " + printable(cause, 100) + ")"));
    }
  }

  /// In version 5, matio drops a last variable that is cut off, and checks no checksum.
  void check_elements() {
    constexpr std::size_t header_bytes = 128;
    constexpr std::uint64_t compressed = 15;
    const std::string& bytes = task_.bytes;
    if (bytes.rfind("MATLAB 5", 0) != 0) {
      return;
    }
    check(bytes.size() >= header_bytes);
    const bool big_endian = bytes[header_bytes - 2] == 'M';
    for (std::size_t at = header_bytes; at < bytes.size(); ++elements_) {
      const std::uint64_t type = unsigned_of(bytes.substr(at, 4), big_endian);
      check(bytes.size() - at >= 8);
      const auto size = static_cast<std::size_t>(unsigned_of(bytes.substr(at + 4, 4), big_endian));
      check(bytes.size() - at - 8 >= size);
      if (type == compressed && can_decompress()) {
        MemoryBytes nothing({});
        const auto data = decompressed(bytes.substr(at + 8, size), nothing, task_.limits.file);
        for (std::string block; append_available(*data, block); block.clear()) {
          count_bytes(block.size());
        }
      }
      at += 8 + size;
    }
  }

  void count_bytes(std::size_t size) {
    decompressed_bytes_ += size;
    if (decompressed_bytes_ > limits::problem_bytes) {
      task_.limits.refuse(0, "decompressed, the file is above the limit of " +
                                 counted(limits::problem_bytes, "byte"));
    }
  }

  std::vector<matvar_t*> fields_of(matvar_t& object) const {
    std::vector<matvar_t*> fields;
    for (std::size_t i = 0; i < Mat_VarGetNumberOfFields(&object); ++i) {
      fields.push_back(Mat_VarGetStructFieldByIndex(&object, i, 0));
      check(fields.back() != nullptr);
    }
    return fields;
  }

  void send_variable(matvar_t& variable, bool wanted) {
    const std::string key = name_of(variable);
    if (!wanted) {
      task_.send({key, "", shape_of(variable), {}, {}, was_not_read});
    } else if (!is_single_struct(variable)) {
      send_array(variable, key, "");
    } else {
      for (matvar_t* field : fields_of(variable)) {
        send_array(*field, key, name_of(*field));
      }
    }
  }

  void send_array(matvar_t& variable, const std::string& key, const std::string& part) {
    StoredArray array{key, part, shape_of(variable), {}, {}, {}};
    const auto kind = variable.class_type;
    if (kind == MAT_C_EMPTY || std::count(array.shape.begin(), array.shape.end(), 0) > 0) {
      array.shape = {0};
    } else if (variable.isComplex != 0) {
      array.flaw = "holds complex numbers";
    } else if (kind == MAT_C_SPARSE) {
      send_sparse(variable, key, part);
      return;
    } else if (kind == MAT_C_CHAR) {
      task_.limits.admit(key, array.shape);
      array.text = load_text(variable);
    } else if (kind >= MAT_C_DOUBLE && kind <= MAT_C_UINT64) {
      const std::size_t count = task_.limits.admit(key, array.shape);
      load(variable);
      check(variable.nbytes >= count * Mat_SizeOf(variable.data_type));
      array.numbers = numbers(variable.data_type, variable.data, count);
      store_by_rows(array);
    } else {
      array.flaw = "is a cell array, a struct or an object, not an array of numbers";
    }
    task_.send(array);
  }

  void load(matvar_t& variable) const {
    check(variable.data != nullptr || Mat_VarReadDataAll(file_, &variable) == 0);
  }

  Vector numbers(matio_types type, const void* data, std::size_t count) const {
    auto found = numbers_of(type, data, count);
    check(found.has_value());
    return std::move(found).value_or(Vector());
  }

  std::string load_text(matvar_t& variable) const {
    load(variable);
    const std::size_t width = Mat_SizeOf(variable.data_type);
    check(variable.data != nullptr && width > 0);
    if (width == 1) {
      return {static_cast<const char*>(variable.data), variable.nbytes};
    }
    std::string text;
    for (const double code : numbers(variable.data_type, variable.data, variable.nbytes / width)) {
      append_utf8(static_cast<char32_t>(std::clamp(code, 0.0, double{0x10FFFF})), text);
    }
    return text;
  }

  void send_sparse(matvar_t& variable, const std::string& key, const std::string& part) {
    check(variable.rank == 2);
    if (std::max(variable.dims[0], variable.dims[1]) > limits::sparse_rows) {
      task_.limits.refuse(0, printable(key) + " is larger than the limit of " +
                                 std::to_string(limits::sparse_rows) + " rows or columns");
    }
    load(variable);
    check(variable.data != nullptr);
    const auto& m = *static_cast<const mat_sparse_t*>(variable.data);
    const auto rows = static_cast<double>(variable.dims[0]);
    const auto cols = static_cast<double>(variable.dims[1]);
    const std::size_t room = task_.limits.admit(key, {std::min<std::size_t>(m.nir, m.ndata)});
    auto col = expand_starts(numbers(MAT_T_UINT32, m.jc, m.njc), cols, room);
    check(col.has_value());
    const std::size_t count = col ? col->size() : 0;
    for (const StoredArray& array : sparse_parts(
             key, part, rows, cols, numbers(MAT_T_UINT32, m.ir, count),
             std::move(col).value_or(Vector()), numbers(variable.data_type, m.data, count))) {
      task_.send(array);
    }
  }

  const ChildTask& task_;
  mat_t* file_ = nullptr;
  std::size_t elements_ = 0;
  std::size_t decompressed_bytes_ = 0;
};

}  // namespace

Fields read_mat(ByteInput& input, Wanted wanted) {
  return read_in_child(input.read_rest(), input.name(), "matio",
                       [wanted](const ChildTask& task) { MatReader(task).read(wanted); });
}

}  // namespace abut::cli

#else

abut::cli::Fields abut::cli::read_mat(ByteInput& input, Wanted /*wanted*/) {
  refuse_without(input.name(), "a .mat file", "matio", "libmatio-dev");
}

#endif

// An .npz is a ZIP archive of .npy files. The offsets are those of PKWARE's APPNOTE.TXT, 4.3.
#include <algorithm>

#include "cli/read/field_values.hpp"
#include "cli/read/gzip.hpp"
#include "cli/read/keys.hpp"
#include "cli/read/numpy.hpp"

namespace abut::cli {
namespace {

class Archive {
 public:
  struct Member {
    std::string key;
    std::size_t entry;  ///< Where the central directory describes it.
  };

  Archive(std::string bytes, Fields& fields) : bytes_(std::move(bytes)), fields_(fields) {}

  [[nodiscard]] std::vector<Member> members() const {
    const std::size_t end = bytes_.rfind("PK\x05\x06");
    check(integer(end, 20, 2) <= bytes_.size() - end - 22);  // The length of its comment.
    std::vector<Member> found;
    std::size_t entry = integer(end, 16, 4);
    for (std::size_t left = integer(end, 10, 2); left > 0; --left) {
      check(slice(entry, 0, 4) == "PK\x01\x02");
      const std::string_view name = slice(entry, 46, integer(entry, 28, 2));
      if (name.size() < 4 || name.substr(name.size() - 4) != ".npy") {
        fields_.refuse(0, "this is a workbook or an archive, and " + in_quotes(name) + " in it " +
                              "is no NumPy array; unpack it, or save it as CSV");
      }
      // The name has no checksum but its copy, and a damaged one could drop a bound unseen.
      check(name == slice(header_of(entry), 30, integer(header_of(entry), 26, 2)));
      found.push_back({std::string(name.substr(0, name.size() - 4)), entry});
      entry += 46 + name.size() + integer(entry, 30, 2) + integer(entry, 32, 2);
    }
    check(entry == integer(end, 16, 4) + integer(end, 12, 4));
    return found;
  }

  void read(const Member& member, bool wanted) const {
    constexpr std::size_t stored = 0;
    constexpr std::size_t deflated = 8;
    const std::size_t entry = member.entry;
    const std::size_t method = integer(entry, 10, 2);
    if ((integer(entry, 8, 2) & 1U) != 0 || (method != stored && method != deflated)) {
      fields_.refuse(0, "the archive is encrypted, or compressed in a way that NumPy does not use");
    }
    const std::size_t header = header_of(entry);
    const std::string_view data =
        slice(header, 30 + integer(header, 26, 2) + integer(header, 28, 2), integer(entry, 20, 4));
    if (method == stored) {
      check(may_have_checksum(data, static_cast<std::uint32_t>(integer(entry, 16, 4))));
      MemoryBytes bytes(data);
      read_npy(bytes, member.key, wanted, fields_);
      return;
    }
    // Dressed as gzip, the member has its checksum and its size checked by zlib.
    std::string gzip("\x1F\x8B\x08\0\0\0\0\0\0\0", 10);
    gzip.append(data).append(slice(entry, 16, 4)).append(slice(entry, 24, 4));
    MemoryBytes nothing({});
    read_npy(*decompressed(std::move(gzip), nothing, fields_.file), member.key, wanted, fields_);
  }

 private:
  void check(bool sound) const {
    if (!sound) {
      fields_.refuse(0, "the archive is cut off or damaged");
    }
  }

  [[nodiscard]] std::size_t header_of(std::size_t entry) const { return integer(entry, 42, 4); }

  [[nodiscard]] std::string_view slice(std::size_t start, std::size_t offset,
                                       std::size_t size) const {
    check(start <= bytes_.size() && offset <= bytes_.size() - start &&
          size <= bytes_.size() - start - offset);
    return std::string_view(bytes_).substr(start + offset, size);
  }

  [[nodiscard]] std::size_t integer(std::size_t start, std::size_t offset, std::size_t size) const {
    return static_cast<std::size_t>(unsigned_of(slice(start, offset, size)));
  }

  std::string bytes_;
  Fields& fields_;
};

/// Row k of `data` holds the diagonal offsets[k], each entry under its column.
void read_diagonals(FieldValues& saved, const Vector& shape, Vector& row, Vector& col,
                    Vector& value) {
  const Vector offsets = saved.vector("offsets");
  const SparseMatrix data = saved.sparse("data");
  if (data.rows != offsets.size() && !data.value.empty()) {
    saved.refuse("offsets", "does not fit the diagonals");
  }
  for (std::size_t k = 0; k < data.value.size(); ++k) {
    const double j = data.col[k];
    const double i = j - offsets[static_cast<std::size_t>(data.row[k])];
    if (i >= 0 && i < shape[0] && j < shape[1]) {
      row.push_back(i);
      col.push_back(j);
      value.push_back(data.value[k]);
    }
  }
}

Fields from_scipy(Fields& fields) {
  FieldValues saved(fields);
  const std::string format = saved.text("format").value_or("");
  const Vector shape = saved.vector("shape");
  if (shape.size() != 2) {
    saved.refuse("shape", "must have 2 numbers");
  }
  Vector row, col, value;
  if (format == "coo") {
    row = saved.vector("row");
    col = saved.vector("col");
    value = saved.vector("data");
  } else if (format == "csr" || format == "csc") {
    value = saved.vector("data");
    auto major =
        expand_starts(saved.vector("indptr"), shape[format == "csr" ? 0 : 1], value.size());
    if (!major) {
      saved.refuse("indptr", "does not fit the matrix");
    }
    (format == "csr" ? row : col) = std::move(*major);
    (format == "csr" ? col : row) = saved.vector("indices");
  } else if (format == "dia") {
    read_diagonals(saved, shape, row, col, value);
  } else {
    saved.refuse("format", "is " + in_quotes(format) + "; convert the matrix with tocsr()");
  }
  Fields matrix(fields.file);
  matrix.add(
      sparse_parts("M", "", shape[0], shape[1], std::move(row), std::move(col), std::move(value)));
  return matrix;
}

}  // namespace

Fields read_npz(ByteInput& input, Wanted wanted) {
  Fields fields(input.name());
  const Archive archive(input.read_rest(), fields);
  const std::vector<Archive::Member> members = archive.members();
  const auto has = [&members](const char* key) {
    return std::any_of(members.begin(), members.end(),
                       [key](const Archive::Member& member) { return member.key == key; });
  };
  const bool is_sparse_matrix = has("format") && has("shape") && has("data") && !has("q");
  for (const Archive::Member& member : members) {
    archive.read(member, is_sparse_matrix || wanted == Wanted::All || is_known_key(member.key));
  }
  return is_sparse_matrix ? from_scipy(fields) : std::move(fields);
}

}  // namespace abut::cli

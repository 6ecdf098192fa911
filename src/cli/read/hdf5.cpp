#include "cli/read/hdf5.hpp"

#ifdef ABUT_HAS_HDF5

#include <hdf5.h>

#include "cli/read/child_process.hpp"
#include "cli/read/limits.hpp"

// This runs in a child process that is about to end, so no handle is closed.
namespace abut::cli {
namespace {

class Hdf5Reader {
 public:
  explicit Hdf5Reader(const ChildTask& task)
      : task_(task), file_(checked(H5Fopen(task.path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT))) {}

  void send(const std::string& path) const {
    if (!exists(path)) {
      return;
    }
    const hid_t dataset = checked(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
    const hid_t layout = checked(H5Dget_create_plist(dataset));
    if (H5Pget_external_count(layout) != 0 || H5Pget_layout(layout) == H5D_VIRTUAL) {
      refuse_link(path);
    }
    const hssize_t count = checked(H5Sget_simple_extent_npoints(checked(H5Dget_space(dataset))));
    StoredArray array{path, "", {static_cast<std::size_t>(count)}, {}, {}, {}};
    const hid_t type = checked(H5Dget_type(dataset));
    const H5T_class_t kind = H5Tget_class(type);
    if (kind == H5T_INTEGER || kind == H5T_FLOAT) {
      array.numbers.resize(task_.limits.admit(path, array.shape));
      if (count > 0) {
        read(dataset, H5T_NATIVE_DOUBLE, array.numbers.data());
      }
    } else if (kind == H5T_STRING && count == 1 && H5Tget_size(type) <= limits::token_bytes) {
      array.text = text_of(dataset, type);
    } else {
      array.flaw = "does not hold numbers";
    }
    task_.send(array);
  }

 private:
  template <class Status>
  Status checked(Status status) const {
    if (status < 0) {
      task_.limits.refuse(0, "the HDF5 file is cut off or damaged");
    }
    return status;
  }

  [[noreturn]] void refuse_link(const std::string& path) const {
    task_.limits.refuse(0, path + " is a link, or has its data in another file; neither is read");
  }

  /// HDF5 must be asked about each group on the way.
  [[nodiscard]] bool exists(const std::string& path) const {
    for (std::size_t end = 0; end != std::string::npos;) {
      end = path.find('/', end + 1);
      const std::string start = path.substr(0, end);
      if (checked(H5Lexists(file_, start.c_str(), H5P_DEFAULT)) == 0) {
        return false;
      }
      H5L_info_t link{};
      checked(H5Lget_info(file_, start.c_str(), &link, H5P_DEFAULT));
      if (link.type != H5L_TYPE_HARD) {
        refuse_link(start);
      }
    }
    return true;
  }

  void read(hid_t dataset, hid_t type, void* destination) const {
    checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, destination));
  }

  [[nodiscard]] std::string text_of(hid_t dataset, hid_t type) const {
    if (H5Tis_variable_str(type) > 0) {
      char* text = nullptr;
      read(dataset, type, static_cast<void*>(&text));
      return text != nullptr ? text : "";
    }
    std::string text(H5Tget_size(type), '\0');
    read(dataset, type, text.data());
    return text.substr(0, text.find('\0'));
  }

  const ChildTask& task_;
  hid_t file_;
};

}  // namespace

Fields read_hdf5(ByteInput& input, const std::vector<std::string>& paths) {
  return read_in_child(input.read_rest(), input.name(), "HDF5", [&paths](const ChildTask& task) {
    const Hdf5Reader reader(task);
    for (const std::string& path : paths) {
      reader.send(path);
    }
  });
}

}  // namespace abut::cli

#else

abut::cli::Fields abut::cli::read_hdf5(ByteInput& input,
                                       const std::vector<std::string>& /*paths*/) {
  refuse_without(input.name(), "an FCLIB file", "HDF5", "libhdf5-dev");
}

#endif

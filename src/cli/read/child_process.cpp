#include "cli/read/child_process.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <memory>

#include "cli/read/limits.hpp"

namespace abut::cli {
namespace {

struct Closer {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, Closer>;

[[noreturn]] void refuse_by_errno(const std::string& file, const std::string& action) {
  throw Refusal(file + ": cannot " + action + ": " + std::strerror(errno));
}

class TemporaryCopy {
 public:
  TemporaryCopy(const std::string& bytes, const std::string& name) {
    std::error_code ignored;
    const std::filesystem::path folder = std::filesystem::temp_directory_path(ignored);
    path = (folder.empty() ? "/tmp" : folder.string()) + "/abut-XXXXXX";
    const std::string action = "be copied to " + printable(path) + " (set TMPDIR)";
    const File file(fdopen(mkstemp(path.data()), "wb"));
    if (!file || std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size() ||
        std::fflush(file.get()) != 0) {
      const int error = file ? errno : EACCES;
      if (file) {
        std::remove(path.c_str());
      }
      errno = error;
      refuse_by_errno(name, action);
    }
  }
  TemporaryCopy(const TemporaryCopy&) = delete;
  TemporaryCopy& operator=(const TemporaryCopy&) = delete;
  ~TemporaryCopy() { std::remove(path.c_str()); }

  std::string path;
};

// The pipe carries sequences, each after its length. A message is one that tells its kind, and then
// the members of an array, or the text of a refusal.
constexpr std::string_view numbers_message = "numbers";
constexpr std::string_view text_message = "text";
constexpr std::string_view refusal_message = "refusal";
constexpr std::string_view end_message = "end";

template <class... Sequences>
void put(std::FILE* pipe, const Sequences&... sequences) {
  const auto put_one = [pipe](const auto& items) {
    const std::size_t size = items.size();
    std::fwrite(&size, sizeof size, 1, pipe);
    if (size > 0) {
      std::fwrite(items.data(), sizeof items[0], size, pipe);
    }
  };
  (put_one(sequences), ...);
}

template <class... Sequences>
bool take(std::FILE* pipe, Sequences&... sequences) {
  const auto take_one = [pipe](auto& items) {
    std::size_t size = 0;
    if (std::fread(&size, sizeof size, 1, pipe) != 1 || size > limits::matrix_entries) {
      return false;
    }
    items.resize(size);
    return size == 0 || std::fread(items.data(), sizeof items[0], size, pipe) == size;
  };
  return (take_one(sequences) && ...);
}

void set_limit(int resource, rlim_t most) {
  rlimit limit{};
  if (getrlimit(resource, &limit) == 0 && most < limit.rlim_cur) {
    limit.rlim_cur = most;
    setrlimit(resource, &limit);
  }
}

void confine(std::size_t file_bytes) {
  set_limit(RLIMIT_CORE, 0);
  set_limit(RLIMIT_CPU, 5 + file_bytes / 100'000);  // Seconds. Zeros shrink by about 1,000.
#ifndef ABUT_SANITIZED  // A sanitizer reserves terabytes, and has limits of its own.
  set_limit(RLIMIT_DATA, 3 * file_bytes + limits::problem_numbers * sizeof(double));
#endif
  // A handler of the parent's has no business here, and the libraries' last words help nobody.
  for (const int signal : {SIGABRT, SIGBUS, SIGFPE, SIGSEGV, SIGXCPU}) {
    std::signal(signal, SIG_DFL);
  }
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
}

[[noreturn]] void run_child(const std::string& bytes, const std::string& path,
                            const std::string& file, std::FILE* pipe,
                            const std::function<void(const ChildTask&)>& read) noexcept {
  confine(bytes.size());
  try {
    Fields limits(file);
    read({bytes, path, limits, [pipe](const StoredArray& array) {
            put(pipe, array.text ? text_message : numbers_message, array.key, array.part,
                array.shape, array.numbers, array.text.value_or(array.flaw));
          }});
    put(pipe, end_message);
  } catch (const Refusal& refusal) {
    put(pipe, refusal_message, std::string_view(refusal.what()));
  }
  std::fflush(pipe);
  _exit(0);
}

/// False if the child ended before its last message.
bool receive(std::FILE* pipe, Fields& fields) {
  std::string kind;
  while (take(pipe, kind) && (kind == numbers_message || kind == text_message)) {
    StoredArray array;
    std::string& words = kind == text_message ? array.text.emplace() : array.flaw;
    if (!take(pipe, array.key, array.part, array.shape, array.numbers, words) ||
        (kind == numbers_message && words.empty() &&
         fields.admit(array.key, array.shape) != array.numbers.size())) {
      return false;
    }
    fields.add(std::move(array));
  }
  if (std::string cause; kind == refusal_message && take(pipe, cause)) {
    throw Refusal(printable(cause));
  }
  return kind == end_message;
}

struct Child {
  ~Child() {
    if (id > 0) {
      kill(id, SIGKILL);
      while (waitpid(id, nullptr, 0) < 0 && errno == EINTR) {
      }
    }
  }

  pid_t id;
};

}  // namespace

Fields read_in_child(const std::string& bytes, const std::string& file, const std::string& library,
                     const std::function<void(const ChildTask&)>& read) {
  const TemporaryCopy copy(bytes, file);
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) {
    refuse_by_errno(file, "be read");
  }
  File from_child(fdopen(ends[0], "rb"));
  File to_parent(fdopen(ends[1], "wb"));
  const Child child{from_child && to_parent ? fork() : -1};
  if (child.id < 0) {
    refuse_by_errno(file, "be read");
  }
  if (child.id == 0) {
    from_child.reset();
    run_child(bytes, copy.path, file, to_parent.get(), read);
  }
  to_parent.reset();
  Fields fields(file);
  if (!receive(from_child.get(), fields)) {
    fields.refuse(0, "the file is damaged: " + library +
                         " failed on it, or passed its limit of time or memory");
  }
  return fields;
}

}  // namespace abut::cli

// Does what no image may, to show that the symbol checks can fail. It is linked, never run.
#include <cstdlib>

int main() {
  static volatile double number = 3;
  static void* volatile memory;
  memory = std::malloc(1);
  std::free(memory);
  memory = new int;
  number = number * number;
  if (number < 0) {
    throw 1;
  }
  return 0;
}

#include "Arduino.h"

int main() {
  setup();
  for (int turn = 0; turn < 6; ++turn) {
    loop();
  }
}

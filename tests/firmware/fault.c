/* Shows that a fault ends an image with failure, and does not hang it. */
int main(void) {
  __builtin_trap();
}

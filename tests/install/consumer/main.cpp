bool controller_works();

int main() {
  return controller_works() ? 0 : 1;
}

/* Succeeds if a file has the name that it is given. */
#include <unistd.h>

int main(int argc, char **argv)
{
    return argc == 2 && access(argv[1], F_OK) == 0 ? 0 : 3;
}

/* Runs SUBTRAJ with one planted fault, for scripts/perf-selftest.sh. */
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

int main(int count, char **arguments) {
#ifdef WORSE /* Clusters for the wrong price of spread. */
    for (int i = 1; i < count; i++)
        if (strncmp(arguments[i], "--c2=", 5) == 0) arguments[i] = "--c2=1";
#endif
    pid_t child = fork();
    if (child == 0) {
        execv(SUBTRAJ, arguments);
        _exit(127);
    }
    int status;
    struct rusage usage;
    wait4(child, &status, 0, &usage);
#ifdef SLOW /* A fifth more CPU time. */
    double used = usage.ru_utime.tv_sec + usage.ru_stime.tv_sec + 1e-6 * (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
    for (clock_t end = clock() + 0.2 * used * CLOCKS_PER_SEC; clock() < end;) {}
#endif
#ifdef HUNGRY /* A peak of half as much again. */
    size_t bytes = usage.ru_maxrss * 1536;
    volatile char *block = malloc(bytes);
    for (size_t i = 0; i < bytes; i += 1024) block[i] = 1;
#endif
    return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}

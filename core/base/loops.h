/* Loops that the threads share only when they are long. OpenMP's own `if` clause still builds a
 * team, at the price of a system call, which is most of a short loop's time. */
#ifndef SB_CORE_BASE_LOOPS_H
#define SB_CORE_BASE_LOOPS_H

enum { SB_THREADED_LENGTH = 8192, SB_THREADED_ENTRIES = 65536 };

#define SB_SHARE_BY(directive, long_enough, ...)                                                   \
  do {                                                                                             \
    if (long_enough) {                                                                             \
      _Pragma(directive) __VA_ARGS__                                                               \
    } else {                                                                                       \
      __VA_ARGS__                                                                                  \
    }                                                                                              \
  } while (0)

#define SB_SHARE_IF(...) SB_SHARE_BY("omp parallel for schedule(static)", __VA_ARGS__)

/* Where the rows of a matrix differ in length, a thread takes so many at a time. */
enum { SB_ROWS_AT_ONCE = 128 };
#define SB_SHARE_ROWS_IF(...)                                                                      \
  SB_SHARE_BY("omp parallel for schedule(static, SB_ROWS_AT_ONCE)", __VA_ARGS__)

#endif

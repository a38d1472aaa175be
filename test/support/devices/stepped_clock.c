// Preloaded into one process, this adds seconds to its system time. The machine's clock is left
// alone. The seconds are a 64-bit integer in the file named by CLOCK_STEP_FILE, and may change.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <time.h>

static volatile int64_t no_step, *step = &no_step;

__attribute__((constructor)) static void map_step(void) {
  step = mmap(NULL, 8, PROT_READ, MAP_SHARED, open(getenv("CLOCK_STEP_FILE"), O_RDONLY), 0);
}

int clock_gettime(clockid_t clock, struct timespec *time) {
  static int (*real)(clockid_t, struct timespec *);
  if (!real) real = dlsym(RTLD_NEXT, __func__);
  int result = real(clock, time);
  if (clock == CLOCK_REALTIME) time->tv_sec += *step;
  return result;
}

int gettimeofday(struct timeval *time, void *zone) {
  struct timespec now;
  int result = clock_gettime(CLOCK_REALTIME, &now);
  *time = (struct timeval){now.tv_sec, now.tv_nsec / 1000};
  return result;
}

// Deadlines go back to the kernel's time. A small one is on the steady clock.
#define UNSTEP(name, parameters, ...)                         \
  int name parameters {                                       \
    static int(*real) parameters;                             \
    if (!real) real = dlsym(RTLD_NEXT, #name);                \
    struct timespec kernel = *deadline;                       \
    if (kernel.tv_sec > 1000000000) kernel.tv_sec -= *step;   \
    return real(__VA_ARGS__, &kernel);                        \
  }
UNSTEP(pthread_cond_timedwait,
       (pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *deadline),
       condition, mutex)
UNSTEP(pthread_mutex_timedlock, (pthread_mutex_t *mutex, const struct timespec *deadline), mutex)
UNSTEP(sem_timedwait, (sem_t *semaphore, const struct timespec *deadline), semaphore)

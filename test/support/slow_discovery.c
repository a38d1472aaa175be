// Preloaded, this makes a rare moment certain: ROS destroys its DDS participant while its
// discovery listener is hearing that a publisher has gone.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdatomic.h>
#include <unistd.h>

static atomic_bool leaving, listening;

// rmw_dds_common::GraphCache::remove_entity
int _ZN14rmw_dds_common10GraphCache13remove_entityERK9rmw_gid_sb(void) {
  if (leaving) {
    listening = 1;
    usleep(200000);
  }
  return 1;
}

int _ZN23rmw_fastrtps_shared_cpp19destroy_participantEP21CustomParticipantInfo(void *participant) {
  leaving = 1;
  for (int turn = 0; turn < 100 && !listening; turn++) usleep(10000);
  write(STDOUT_FILENO, "waited\n", 7);
  int (*destroy)(void *) = dlsym(dlopen("librmw_fastrtps_shared_cpp.so", RTLD_NOW), __func__);
  return destroy(participant);
}

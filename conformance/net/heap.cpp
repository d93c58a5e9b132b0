#include "mayday/conformance/net/heap.hpp"

#include <cstdint>

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

namespace mayday::conformance {

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)

namespace {

char* heap_end() { return static_cast<char*>(sbrk(0)); }

// It is only advice, so a refusal changes nothing.
void advise(char* from, const char* to, int advice) {
  from -= reinterpret_cast<std::uintptr_t>(from) % sysconf(_SC_PAGESIZE);
  if (from < to) madvise(from, to - from, advice);
}

bool is_unlimited(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY;
}

// A huge page needs room that has not been touched yet, so the heap has to grow in large steps. Under a limit, such a
// step could fail where a small one would not.
void grow_in_large_steps() {
  if (!is_unlimited(RLIMIT_AS) || !is_unlimited(RLIMIT_DATA)) return;
  mallopt(M_TOP_PAD, 64 << 20);
  mallopt(M_MMAP_THRESHOLD, 1 << 20);  // Any setting stops glibc from raising this one by itself.
}

}  // namespace

Heap::Heap() : first_(heap_end()), advised_(first_) {}

void Heap::note_work() {
  constexpr int turns_of_load = 200;
  if (turns_ < turns_of_load) {
    if (++turns_ == turns_of_load) grow_in_large_steps();
    return;
  }
  char* const end = heap_end();
  if (end > advised_) advise(advised_, end, MADV_HUGEPAGE);
  advised_ = end;
}

void Heap::note_lull() {
  malloc_trim(0);
  // Or the kernel would in time fill the gaps again, to make huge pages of what is left.
  if (advised_ != first_) advise(first_, heap_end(), MADV_NOHUGEPAGE);
  advised_ = first_;
  turns_ = 0;
}

#else

Heap::Heap() = default;
void Heap::note_work() {}
void Heap::note_lull() {}

#endif

}  // namespace mayday::conformance

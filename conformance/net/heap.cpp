#include "mayday/conformance/net/heap.hpp"

#include <cstdint>

#include <malloc.h>
#include <sys/mman.h>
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

}  // namespace

Heap::Heap() : first_(heap_end()), known_(first_) {
  // A huge page needs room that has not been touched yet. Setting that stops glibc from adapting the other threshold.
  mallopt(M_TOP_PAD, 64 << 20);
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
}

void Heap::follow_growth() {
  char* const end = heap_end();
  if (end > known_) advise(known_, end, MADV_HUGEPAGE);
  known_ = end;
}

void Heap::return_freed() {
  malloc_trim(0);
  // Or the kernel would in time fill the gaps again, to make huge pages of what is left.
  advise(first_, known_ = heap_end(), MADV_NOHUGEPAGE);
}

#else

Heap::Heap() = default;
void Heap::follow_growth() {}
void Heap::return_freed() {}

#endif

}  // namespace mayday::conformance

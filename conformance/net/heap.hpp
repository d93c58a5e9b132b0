#pragma once

namespace mayday::conformance {

/// Tunes the heap of a server, which under load grows by all that its transactions keep. It acts only with glibc.
class Heap {
 public:
  Heap();

  /// Once the work has gone on for a while, asks for huge pages. Faulting in small ones is a large part of what a call
  /// costs, above all on a virtual machine.
  void note_work();
  /// Gives freed memory back to the system. glibc keeps what lies below anything that is still in use, unless asked.
  void note_lull();

 private:
  char* first_ = nullptr;    ///< Where the heap ended at the start.
  char* advised_ = nullptr;  ///< Up to here it has huge pages.
  int turns_ = 0;            ///< Of work since the last lull, as far as they are counted.
};

}  // namespace mayday::conformance

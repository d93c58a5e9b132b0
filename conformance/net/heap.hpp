#pragma once

namespace mayday::conformance {

/// Tunes the heap of a server, which under load grows by all that its transactions keep. It acts only with glibc.
class Heap {
 public:
  Heap();

  /// Asks for huge pages where the heap has grown since the last call. Faulting in small ones is a large part of what a
  /// call costs, above all on a virtual machine.
  void follow_growth();
  /// Gives freed memory back to the system. glibc keeps what lies below anything that is still in use, unless asked.
  void return_freed();

 private:
  char* first_ = nullptr;  ///< Where the heap ended at the start,
  char* known_ = nullptr;  ///< and when it was last looked at.
};

}  // namespace mayday::conformance

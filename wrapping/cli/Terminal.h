// SPDX-License-Identifier: Apache-2.0
#pragma once

#include <functional>

namespace varseg
{
/** A bar on stderr, if that is a terminal. It is wiped at the end. */
class ProgressBar
{
public:
  explicit ProgressBar(bool isWanted);
  ~ProgressBar();
  ProgressBar(const ProgressBar &) = delete;
  ProgressBar &
  operator=(const ProgressBar &) = delete;

  void
  Show(double fraction) const;

private:
  bool m_IsShown;
};

/** Ctrl-C ends the program at once, which is right until files are being written. While this lives, Ctrl-C and a
 * request to terminate wait for a clean-up. */
class InterruptGuard
{
public:
  InterruptGuard();
  ~InterruptGuard();
  InterruptGuard(const InterruptGuard &) = delete;
  InterruptGuard &
  operator=(const InterruptGuard &) = delete;

  /** On a signal, calls `cleanUp` and ends the program without waiting for `work`. */
  void
  Run(const std::function<void()> & work, const std::function<void()> & cleanUp) const;

private:
  void (*m_OnInterrupt)(int);
  void (*m_OnTerminate)(int);
};
} // namespace varseg

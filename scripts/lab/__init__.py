# SPDX-License-Identifier: GPL-2.0-only
"""Real kernels under QEMU, and the tools that build for them."""

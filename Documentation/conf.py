# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings for the manual."""

project = "hd493xx"
highlight_language = "none"
html_show_copyright = False

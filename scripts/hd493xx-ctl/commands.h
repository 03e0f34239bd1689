/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The subcommands. Each is in the file cmd-<name>.c.
 */

#ifndef COMMANDS_H
#define COMMANDS_H

#include "ctl.h"

/* For a chip that the driver runs. */

/* These need no driver. */

#endif /* COMMANDS_H */

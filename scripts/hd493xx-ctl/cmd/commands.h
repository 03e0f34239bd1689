/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The subcommands. Each is in the file of its name.
 */

#ifndef COMMANDS_H
#define COMMANDS_H

#include "parse/options.h"

/* For a chip that the driver runs. */
extern const struct command doctor_command;
extern const struct command set_command;
extern const struct command get_command;
extern const struct command save_command;
extern const struct command restore_command;
extern const struct command capture_command;
extern const struct command pattern_command;
extern const struct command sweep_command;
extern const struct command udev_command;

/* These need no driver. */
extern const struct command spidev_command;
extern const struct command explain_command;
extern const struct command decode_command;
extern const struct command measure_command;
extern const struct command table_command;

#endif /* COMMANDS_H */

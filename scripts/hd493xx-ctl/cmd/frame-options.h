/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The options that subcommands for frames share
 */

#ifndef FRAME_OPTIONS_H
#define FRAME_OPTIONS_H

#include "live/capture.h"
#include "parse/options.h"

extern const struct opt device_options[];	/* of a const char * */

/* Of a struct capture: where frames come from, and that with what a trial needs. */
extern const struct opt source_options[];
extern const struct opt trial_options[];

/* For an OPT_CALL() on a struct capture. */
void take_skip(void *capture, char *value);

/* Exits if the options of a source do not go together. */
void source_check_options(const struct capture *capture);

#endif /* FRAME_OPTIONS_H */

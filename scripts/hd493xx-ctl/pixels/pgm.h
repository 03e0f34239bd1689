/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The header of a binary PGM image
 */

#ifndef PGM_H
#define PGM_H

#include "pixels/frame.h"

#define PGM_MAX_HEADER_BYTES	65536

/* Returns the header's length, 0 if more bytes may complete it, or -EINVAL. */
int pgm_parse(struct image *pgm, const u8 *bytes, size_t size, struct hd493xx_error *err);

void pgm_put_header(const struct frame *frame, FILE *file);

#endif /* PGM_H */

/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Vectors of samples: AVX2 on x86-64, and NEON on arm64
 *
 * The loops are written once, with the compiler's vector types. This file has the
 * steps that differ by instruction set. Other processors take the plain C loops.
 */

#ifndef VECTOR_H
#define VECTOR_H

#include <stdint.h>

#include "util/ctl.h"

#if defined(__x86_64__)
#include <immintrin.h>
#define LANES		16
#define TARGET		__attribute__((target("avx2")))
#define HAS_VECTORS	__builtin_cpu_supports("avx2")
#elif defined(__AARCH64EL__)
#include <arm_neon.h>
#define LANES		8
#define TARGET
#define HAS_VECTORS	true
#else
#define LANES		8
#define TARGET
#define HAS_VECTORS	false
#endif

#define VECTOR		u16 __attribute__((vector_size(2 * LANES)))
#define WIDE		u32 __attribute__((vector_size(2 * LANES)))
#define BYTES		u8 __attribute__((vector_size(16)))

#define PREFETCH(at, write)	__builtin_prefetch((void *)((uintptr_t)(at) + 2048), write)

/* The checks and the benchmark set this, to compare with plain C. */
extern bool vectors_disabled;

/* How many of these samples a vector loop may take. Do not call one with none. */
static inline size_t vector_count(size_t count)
{
	return HAS_VECTORS && !vectors_disabled ? count - count % LANES : 0;
}

#ifdef __x86_64__

/* AVX2's shifts and shuffles work on each half of a vector. */
TARGET static inline __m256i repeat_last_of_halves(VECTOR v, unsigned int stride)
{
	return _mm256_shuffle_epi8((__m256i)v,
				   _mm256_set1_epi32(stride == 1 ? 0x0f0e0f0e : 0x0f0e0d0c));
}

/* Adds to each lane all those that lie a multiple of @stride, 1 or 2, before it. */
TARGET static inline VECTOR running_sums(VECTOR v, unsigned int stride)
{
	__m256i last;

	if (stride == 1)
		v += (VECTOR)_mm256_slli_si256((__m256i)v, 2);
	v += (VECTOR)_mm256_slli_si256((__m256i)v, 4);
	v += (VECTOR)_mm256_slli_si256((__m256i)v, 8);

	/* The low half's total goes to the high half, and 0 to the low. */
	last = repeat_last_of_halves(v, stride);

	return v + (VECTOR)_mm256_permute2x128_si256(last, last, 0x08);
}

/* Fills a vector with the last @stride lanes. */
TARGET static inline VECTOR repeat_last(VECTOR v, unsigned int stride)
{
	return (VECTOR)_mm256_permute4x64_epi64(repeat_last_of_halves(v, stride), 0xff);
}

/* Fills each 16 bytes of a vector by @order, from sources that lie @step apart. */
TARGET static inline VECTOR pick_bytes(const u8 *bytes, size_t step, BYTES order)
{
	__m256i halves = _mm256_loadu2_m128i((const void *)(bytes + step), (const void *)bytes);

	return (VECTOR)_mm256_shuffle_epi8(halves, _mm256_broadcastsi128_si256((__m128i)order));
}

/* Adds the signed products of each two neighbouring lanes. */
TARGET static inline WIDE dot(VECTOR a, VECTOR b)
{
	return (WIDE)_mm256_madd_epi16((__m256i)a, (__m256i)b);
}

#elif defined(__AARCH64EL__)

static inline VECTOR running_sums(VECTOR v, unsigned int stride)
{
	const VECTOR zero = { };

	if (stride == 1)
		v += vextq_u16(zero, v, 7);
	v += vextq_u16(zero, v, 6);

	return v + vextq_u16(zero, v, 4);
}

static inline VECTOR repeat_last(VECTOR v, unsigned int stride)
{
	return stride == 1 ? vdupq_laneq_u16(v, 7) : (uint16x8_t)vdupq_laneq_u32((WIDE)v, 3);
}

static inline VECTOR pick_bytes(const u8 *bytes, size_t step, BYTES order)
{
	return (VECTOR)vqtbl1q_u8(vld1q_u8(bytes), order);
}

static inline WIDE dot(VECTOR a, VECTOR b)
{
	int32x4_t low = vmull_s16(vget_low_s16((int16x8_t)a), vget_low_s16((int16x8_t)b));

	return (WIDE)vpaddq_s32(low, vmull_high_s16((int16x8_t)a, (int16x8_t)b));
}

#else

/* With no vectors, the loops that use these only have to compile. */
#define running_sums(v, stride)		((void)(stride), (v))
#define repeat_last(v, stride)		((void)(stride), (v))
#define pick_bytes(bytes, step, order)	((void)(bytes), (void)(step), (VECTOR)(order))
#define dot(a, b)			((WIDE)((a) * (b)))

#endif

#endif /* VECTOR_H */

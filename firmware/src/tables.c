#include "trimtab.h"

/* A crystal that is 128 Hz off moves the clock by one count a second. Two look-ups are added and
   never halved, so the carry is in halves of a mHz x s and loses nothing. */
#define CARRY_PER_COUNT INT64_C(256000)
#define LOWEST_COUNTS (-64)
#define HIGHEST_COUNTS 63
#define SEGMENT_BITS 6

int32_t trimtab_look_up(const int32_t *values, uint8_t count, int8_t start_c, uint8_t step_c, int16_t centi_c)
{
    int32_t above_start = (int32_t)centi_c - (int32_t)start_c * 100;
    int32_t step = (int32_t)step_c * 100;
    int32_t index = above_start < 0 ? 0 : (above_start + step / 2) / step;
    return values[index < count ? index : count - 1];
}

int8_t trimtab_regulate(trimtab_regulator *regulator, int32_t error_mhz, uint32_t period_s)
{
    int64_t previous_mhz = regulator->started ? regulator->previous_mhz : error_mhz;
    int64_t counts;

    regulator->started = true;
    regulator->previous_mhz = error_mhz;
    regulator->carry += (previous_mhz + error_mhz) * period_s;
    counts = -regulator->carry / CARRY_PER_COUNT;
    if (counts < LOWEST_COUNTS) counts = LOWEST_COUNTS;
    if (counts > HIGHEST_COUNTS) counts = HIGHEST_COUNTS;
    regulator->carry += counts * CARRY_PER_COUNT;
    return (int8_t)counts;
}

uint16_t trimtab_interpolate(const int32_t *end_points, uint8_t adc_bits, uint16_t code)
{
    int32_t highest = ((int32_t)1 << adc_bits) - 1;
    int32_t input = code > highest ? highest : code;
    int32_t width = (int32_t)1 << (adc_bits - SEGMENT_BITS);
    int32_t index = input / width;
    int32_t slope = end_points[index + 1] - end_points[index];
    return (uint16_t)(end_points[index] + slope * (input % width) / width);
}

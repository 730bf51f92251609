/* The device's side of Trimtab, in C99 with no heap and no floating point. */
#ifndef TRIMTAB_H
#define TRIMTAB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TRIMTAB_MAX_FRAME_BYTES 51
#define TRIMTAB_PIECE_BYTES 41
#define TRIMTAB_MAX_FRAMES 32
#define TRIMTAB_MAX_WRITES 3
#define TRIMTAB_MAX_ENTRIES 126
#define TRIMTAB_MAX_CONSTANTS 12
#define TRIMTAB_MAX_NAME_BYTES 23
#define TRIMTAB_MAX_NUMBERS 140

/* new = (old & ~mask) | value. A register goes by the low byte of its address. */
typedef struct {
    uint8_t address;
    uint16_t mask;
    uint16_t value;
} trimtab_write;

typedef struct {
    uint8_t count;
    trimtab_write each[TRIMTAB_MAX_WRITES];
} trimtab_writes;

typedef struct {
    uint8_t count;  /* 0: no table */
    bool holds_mhz; /* crystal errors instead of register values */
    uint8_t address;
    uint16_t mask;
    int8_t start_c;
    uint8_t step_c;
    int32_t values[TRIMTAB_MAX_ENTRIES];
} trimtab_table;

/* A named list of the sensor's numbers. A single number is a list of one. */
typedef struct {
    char name[TRIMTAB_MAX_NAME_BYTES + 1];
    uint8_t first;
    uint8_t count;
} trimtab_constant;

/* Number i is mantissas[i] x 10^exponents[i]. A whole number has the exponent 0. */
typedef struct {
    uint8_t count;
    trimtab_constant constants[TRIMTAB_MAX_CONSTANTS];
    int32_t mantissas[TRIMTAB_MAX_NUMBERS];
    int8_t exponents[TRIMTAB_MAX_NUMBERS];
} trimtab_sensor;

/* The state that an update leaves. The shift is not stored, so a restart cannot repeat it. */
typedef struct {
    uint32_t version;       /* 0: none yet. Report it as configVersion. */
    uint32_t period_s;      /* not 0: each write moves the clock once, and one is due in each period */
    uint32_t min_rewrite_s; /* least time between two writes from the table */
    trimtab_writes rtc;     /* an update with no writes and no table keeps these and the table as they were */
    trimtab_table table;
    trimtab_sensor sensor;
    trimtab_writes charger;
} trimtab_config;

typedef enum { TRIMTAB_RTC, TRIMTAB_CHARGER } trimtab_chip;

/* What your board provides. */
typedef struct {
    const char *part; /* the profile's rtc.part; frames for another part fail their checksum */
    int64_t max_shift_ms;
    void (*write)(trimtab_chip chip, trimtab_write change);
    void (*shift_clock)(int64_t forward_ms);
    /* Stores the config atomically, so that it survives a power cut. False: nothing was stored. */
    bool (*save)(const trimtab_config *config);
} trimtab_board;

/* The frames of one version that have arrived so far. */
typedef struct {
    uint32_t version;
    uint32_t arrived; /* one bit a frame */
    uint16_t length;  /* 0 until the last frame has come */
    uint8_t bytes[TRIMTAB_MAX_FRAMES * TRIMTAB_PIECE_BYTES];
} trimtab_inbox;

typedef struct {
    bool started;
    int32_t previous_mhz;
    int64_t carry;
} trimtab_regulator;

/* Read `config` freely; the rest is the library's own. */
typedef struct {
    trimtab_config config;
    const trimtab_board *board;
    trimtab_inbox inbox;
    trimtab_regulator regulator;
    bool has_entry;
    int32_t entry;
    bool has_written;
    uint32_t written_s;
} trimtab_device;

typedef enum {
    TRIMTAB_DAMAGED,    /* cut, corrupt or not for this part: nothing changed, send no ack */
    TRIMTAB_OUTDATED,   /* of a lower version: nothing changed, send no ack */
    TRIMTAB_INCOMPLETE, /* kept; more frames must come */
    TRIMTAB_APPLIED,    /* ack "applied", with the time */
    TRIMTAB_REPEATED,   /* of the version in force: ack "applied" again, with the first time */
    TRIMTAB_FAILED,     /* could not be saved, so nothing was applied: ack "failed" */
    TRIMTAB_REJECTED    /* whole, but malformed or with too large a shift: ack "rejected" */
} trimtab_result;

/* At power-on. `saved` is what `save` last stored, or NULL. */
void trimtab_start(trimtab_device *device, const trimtab_board *board, const trimtab_config *saved);

/* Takes one frame. Frames may come in any order, and more than once. */
trimtab_result trimtab_receive(trimtab_device *device, const uint8_t *frame, size_t length);

/* Call it after an update is applied, with each new temperature, and at least once in each period_s. */
void trimtab_tick(trimtab_device *device, uint32_t uptime_s, int16_t centi_c);

/* Call it after the charger's watchdog or a reset has put its registers back. */
void trimtab_restore_charger(const trimtab_device *device);

/* The sensor's constant of that name, or NULL. */
const trimtab_constant *trimtab_find_constant(const trimtab_sensor *sensor, const char *name);

/* The arithmetic alone, in tables.c; it also serves the tables of a downloaded header. */

/* The entry nearest the temperature, or the end entry beyond an end. */
int32_t trimtab_look_up(const int32_t *values, uint8_t count, int8_t start_c, uint8_t step_c, int16_t centi_c);

/* Epson's theoretical regulation for the period just ended: the counts of 1/256 s to move the clock by. */
int8_t trimtab_regulate(trimtab_regulator *regulator, int32_t error_mhz, uint32_t period_s);

/* Microchip AN942's interpolation between 65 end points of 0 to 65535, for an ADC of 6 to 16 bits.
   A code beyond the ADC's range counts as its highest. */
uint16_t trimtab_interpolate(const int32_t *end_points, uint8_t adc_bits, uint16_t code);

#endif

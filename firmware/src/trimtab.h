/* The device's side of Trimtab, in C99 with no heap and no floating point. */
#ifndef TRIMTAB_H
#define TRIMTAB_H

#include "trimtab_limits.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The LoRaWAN port of uplinks and frames, unless the integration names another. */
#define TRIMTAB_PORT 188

/* The formats fix these. A signed frame has up to 242 bytes. */
#define TRIMTAB_MAX_FRAME_BYTES 51
#define TRIMTAB_PIECE_BYTES 41
#define TRIMTAB_BLOCK_BYTES 9
#define TRIMTAB_TAG_BYTES 8
#define TRIMTAB_HMAC_BYTES 32

/* Room for the longest message with a version of five bytes and a tag. */
#define TRIMTAB_INBOX_BLOCKS \
    ((5 + TRIMTAB_MAX_FRAMES * TRIMTAB_PIECE_BYTES + TRIMTAB_TAG_BYTES + TRIMTAB_BLOCK_BYTES - 1) / TRIMTAB_BLOCK_BYTES)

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

/* The state that an update leaves. The shift is not stored, so a restart cannot repeat it.
   Devices hold these bytes in flash, so their layout must never change. */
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

/* What your board provides for signed frames: HMAC-SHA-256 under the device's key, which the library never sees.
   A computation can stay open from one frame to the next, so its context must serve nothing else. */
typedef struct {
    const char *device_id; /* as the service knows it, in UTF-8; on LoRaWAN, the DevEUI in lower-case hex */
    void (*begin)(void);   /* also abandons a computation that is open */
    void (*add)(const uint8_t *bytes, size_t length);
    bool (*finish)(uint8_t mac[TRIMTAB_HMAC_BYTES]); /* false: it could not be computed */
} trimtab_signer;

/* The frames of one delivery that have arrived so far. */
typedef struct {
    uint32_t version;      /* of signed frames, only the lowest five bits */
    uint16_t length;       /* 0 until the last frame has come */
    uint16_t next_to_pass; /* the block beyond `bytes` that the open HMAC needs next, or 0 */
    uint8_t tail[TRIMTAB_TAG_BYTES];
    uint8_t arrived[(TRIMTAB_INBOX_BLOCKS + 7) / 8]; /* one bit for each piece or block */
    uint8_t bytes[TRIMTAB_INBOX_BLOCKS * TRIMTAB_BLOCK_BYTES];
} trimtab_inbox;

typedef struct {
    bool started;
    int32_t previous_mhz;
    int64_t carry;
} trimtab_regulator;

typedef enum {
    TRIMTAB_DAMAGED,    /* cut, corrupt, forged, or not for this device: nothing was applied, send no ack */
    TRIMTAB_OUTDATED,   /* of a lower version: nothing was applied, send no ack */
    TRIMTAB_INCOMPLETE, /* more frames must come */
    TRIMTAB_APPLIED,    /* ack "applied", with the time */
    TRIMTAB_REPEATED,   /* of the version in force: ack "applied" again, with the first time */
    TRIMTAB_FAILED,     /* could not be saved, so nothing was applied: ack "failed" */
    TRIMTAB_REJECTED    /* malformed, beyond a limit or with too large a shift: ack "rejected" */
} trimtab_result;

/* Read `config` freely; the rest is the library's own. */
typedef struct trimtab_device {
    trimtab_config config;
    const trimtab_board *board;
    const trimtab_signer *signer;
    trimtab_result (*take_frame)(struct trimtab_device *device, const uint8_t *frame, size_t length);
    uint32_t offered_version; /* of the latest update that was applied, failed or rejected */
    int64_t offered_shift_ms;
    trimtab_regulator regulator;
    bool has_entry;
    int32_t entry;
    bool has_written;
    uint32_t written_s;
    trimtab_inbox inbox;
} trimtab_device;

/* At power-on, for frames of format 1. `saved` is what `save` last stored, or NULL. */
void trimtab_start(trimtab_device *device, const trimtab_board *board, const trimtab_config *saved);

/* The same for a device that takes signed frames, and no others. */
void trimtab_start_signed(trimtab_device *device, const trimtab_board *board, const trimtab_config *saved,
                          const trimtab_signer *signer);

/* Takes one frame. Frames may come in any order, and more than once. */
trimtab_result trimtab_receive(trimtab_device *device, const uint8_t *frame, size_t length);

/* Call it after an update is applied, with each new temperature, and at least once in each period_s. */
void trimtab_tick(trimtab_device *device, uint32_t uptime_s, int16_t centi_c);

/* Call it after the charger's watchdog or a reset has put its registers back. */
void trimtab_restore_charger(const trimtab_device *device);

/* The sensor's constant of that name, or NULL. */
const trimtab_constant *trimtab_find_constant(const trimtab_sensor *sensor, const char *name);

/* Uplinks. Every time is a reading of the device's own clock, in ms since 1970 UTC. */

#define TRIMTAB_UNKNOWN_CLOCK (-1)
#define TRIMTAB_UNKNOWN_TEMPERATURE (-32767 - 1)

typedef struct {
    int16_t centi_c;
    uint32_t version;     /* device.config.version */
    bool clock_was_reset; /* somebody else has set the clock, or it was lost, since the last reading */
} trimtab_reading;

/* Earlier temperatures, newest first and none unknown. They are sent to the nearest tenth of a degree. */
typedef struct {
    const int16_t *centi_c;
    uint8_t count;
    uint8_t minutes_apart;
    uint8_t newest_age_minutes;
} trimtab_temperatures;

/* The trim registers, as read from the chip. */
typedef struct {
    uint8_t count;
    struct {
        uint8_t address;
        uint16_t value;
    } each[3];
} trimtab_registers;

enum { TRIMTAB_ACK_APPLIED, TRIMTAB_ACK_FAILED, TRIMTAB_ACK_REJECTED };

typedef struct {
    uint8_t status;
    uint32_t version;
    int64_t at_ms; /* Only its distance from the uplink's clock_ms is sent, so the clock need not be right. */
} trimtab_ack;

/* A section that is NULL is left out. */
typedef struct {
    int64_t clock_ms; /* read just before transmitting */
    const trimtab_reading *reading;
    const trimtab_temperatures *temperatures;
    const trimtab_registers *registers;
    const trimtab_ack *ack;
} trimtab_uplink;

/* Gives the uplink's length, and never writes beyond `room`. Gives 0 if it does not fit, has no section, has a count,
   spacing or temperature that cannot be sent, or has an ack that is later than its clock. */
size_t trimtab_write_uplink(const trimtab_uplink *uplink, uint8_t *bytes, size_t room);

/* For your `save`, which runs before the shift: the present moment by the shifted clock. Store it with the config. */
int64_t trimtab_applied_ms(const trimtab_device *device, int64_t clock_ms);

/* Makes the ack for the result that trimtab_receive has just given. `applied_ms` is what `save` last stored.
   False, with `ack` untouched, if the result takes no ack or its time is unknown. */
bool trimtab_make_ack(const trimtab_device *device, trimtab_result result, int64_t applied_ms, int64_t clock_ms,
                      trimtab_ack *ack);

/* The arithmetic alone, in tables.c; it also serves the tables of a downloaded header. */

/* The entry nearest the temperature, or the end entry beyond an end. */
int32_t trimtab_look_up(const int32_t *values, uint8_t count, int8_t start_c, uint8_t step_c, int16_t centi_c);

/* Epson's theoretical regulation for the period just ended: the counts of 1/256 s to move the clock by. */
int8_t trimtab_regulate(trimtab_regulator *regulator, int32_t error_mhz, uint32_t period_s);

/* Microchip AN942's interpolation between 65 end points of 0 to 65535, for an ADC of 6 to 16 bits.
   A code beyond the ADC's range counts as its highest. */
uint16_t trimtab_interpolate(const int32_t *end_points, uint8_t adc_bits, uint16_t code);

#ifdef __cplusplus
}
#endif

#endif

/* What a device sends: its reading, earlier temperatures, registers and acks. */
#include "trimtab.h"

#define UPLINK_FORMAT 0x20
#define CLOCK_BYTES 6
#define UNKNOWN_CLOCK_BITS ((INT64_C(1) << 48) - 1)

enum { HAS_READING = 0x01, HAS_TEMPERATURES = 0x02, HAS_REGISTERS = 0x04, HAS_ACK = 0x08, CLOCK_WAS_RESET = 0x10 };

/* After a fault the writer goes on, so callers need check `ok` only at the end. */
typedef struct {
    uint8_t *bytes;
    size_t room;
    size_t length;
    bool ok;
} writer;

static void put_byte(writer *out, uint8_t byte)
{
    if (out->length < out->room) out->bytes[out->length++] = byte;
    else out->ok = false;
}

static void put_word(writer *out, uint16_t word)
{
    put_byte(out, (uint8_t)word);
    put_byte(out, (uint8_t)(word >> 8));
}

static void put_varint(writer *out, uint32_t value)
{
    for (; value >= 0x80; value >>= 7) put_byte(out, (uint8_t)(value | 0x80));
    put_byte(out, (uint8_t)value);
}

static void put_reading(writer *out, const trimtab_reading *reading, int64_t clock_ms)
{
    if (clock_ms < 0 || clock_ms > UNKNOWN_CLOCK_BITS) clock_ms = UNKNOWN_CLOCK_BITS;
    for (int i = 0; i < CLOCK_BYTES; i++, clock_ms >>= 8) put_byte(out, (uint8_t)clock_ms);
    put_word(out, (uint16_t)reading->centi_c);
    put_word(out, reading->version > UINT16_MAX ? UINT16_MAX : (uint16_t)reading->version);
}

static void put_temperatures(writer *out, const trimtab_temperatures *temperatures)
{
    int32_t before_deci_c = 0;

    if (temperatures->count == 0 || temperatures->minutes_apart == 0) out->ok = false;
    put_byte(out, temperatures->count);
    put_byte(out, temperatures->minutes_apart);
    put_byte(out, temperatures->newest_age_minutes);
    for (uint8_t i = 0; i < temperatures->count; i++) {
        int32_t centi_c = temperatures->centi_c[i];
        int32_t deci_c = (centi_c + (centi_c < 0 ? -5 : 5)) / 10;
        int32_t change = deci_c - before_deci_c;
        if (centi_c == TRIMTAB_UNKNOWN_TEMPERATURE) out->ok = false;
        put_varint(out, (uint32_t)(change < 0 ? -2 * change - 1 : 2 * change));
        before_deci_c = deci_c;
    }
}

static void put_registers(writer *out, const trimtab_registers *registers)
{
    if (registers->count == 0 || registers->count > sizeof registers->each / sizeof *registers->each) {
        out->ok = false;
        return;
    }
    put_byte(out, registers->count);
    for (uint8_t i = 0; i < registers->count; i++) {
        put_byte(out, registers->each[i].address);
        put_word(out, registers->each[i].value);
    }
}

static bool can_date(int64_t at_ms, int64_t clock_ms)
{
    return at_ms >= 0 && at_ms <= clock_ms && clock_ms - at_ms <= (int64_t)UINT32_MAX * 1000;
}

static void put_ack(writer *out, const trimtab_ack *ack, int64_t clock_ms)
{
    if (ack->status > TRIMTAB_ACK_REJECTED || ack->version == 0 || !can_date(ack->at_ms, clock_ms)) {
        out->ok = false;
        return;
    }
    put_byte(out, ack->status);
    put_varint(out, ack->version);
    /* Rounded down, so that the update is never dated before the uplink that fetched it. */
    put_varint(out, (uint32_t)((clock_ms - ack->at_ms) / 1000));
}

size_t trimtab_write_uplink(const trimtab_uplink *uplink, uint8_t *bytes, size_t room)
{
    writer out = {bytes, room, 0, true};
    int contents = (uplink->reading ? HAS_READING : 0) | (uplink->temperatures ? HAS_TEMPERATURES : 0) |
                   (uplink->registers ? HAS_REGISTERS : 0) | (uplink->ack ? HAS_ACK : 0);

    if (contents == 0) return 0;
    if (uplink->reading && uplink->reading->clock_was_reset) contents |= CLOCK_WAS_RESET;
    put_byte(&out, (uint8_t)(UPLINK_FORMAT | contents));
    if (uplink->reading) put_reading(&out, uplink->reading, uplink->clock_ms);
    if (uplink->temperatures) put_temperatures(&out, uplink->temperatures);
    if (uplink->registers) put_registers(&out, uplink->registers);
    if (uplink->ack) put_ack(&out, uplink->ack, uplink->clock_ms);
    return out.ok ? out.length : 0;
}

int64_t trimtab_applied_ms(const trimtab_device *device, int64_t clock_ms)
{
    return clock_ms < 0 ? TRIMTAB_UNKNOWN_CLOCK : clock_ms + device->offered_shift_ms;
}

bool trimtab_make_ack(const trimtab_device *device, trimtab_result result, int64_t applied_ms, int64_t clock_ms,
                      trimtab_ack *ack)
{
    trimtab_ack made = {TRIMTAB_ACK_APPLIED, device->config.version, applied_ms};

    if (result == TRIMTAB_FAILED || result == TRIMTAB_REJECTED) {
        made.status = result == TRIMTAB_FAILED ? TRIMTAB_ACK_FAILED : TRIMTAB_ACK_REJECTED;
        made.version = device->offered_version;
        made.at_ms = clock_ms;
    } else if (result != TRIMTAB_APPLIED && result != TRIMTAB_REPEATED) {
        return false;
    }
    if (!can_date(made.at_ms, clock_ms)) return false;
    *ack = made;
    return true;
}

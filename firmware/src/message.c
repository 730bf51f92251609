/* Reads what both formats carry: a version and a message. */
#include "trimtab_internal.h"

#include <string.h>

#define MAX_VARINT_BYTES 7
#define MAX_SECONDS 86400
#define MAX_MHZ 2000000

enum {
    WRITE_COUNT = 0x03,
    HAS_SHIFT = 0x04,
    HAS_PERIOD = 0x08,
    HAS_MIN_REWRITE = 0x10,
    HAS_TABLE = 0x20,
    HAS_SENSOR = 0x40,
    HAS_CHARGER = 0x80
};

/* After a fault the reader goes on with the lowest allowed value, so callers need check `ok` only at the end. */
typedef struct {
    const uint8_t *next;
    size_t left;
    bool ok;
} reader;

static int64_t within(reader *in, int64_t value, int64_t low, int64_t high)
{
    if (value >= low && value <= high) return value;
    in->ok = false;
    return low;
}

static uint8_t read_byte(reader *in)
{
    if (in->left == 0) {
        in->ok = false;
        return 0;
    }
    in->left--;
    return *in->next++;
}

static uint16_t read_word(reader *in)
{
    unsigned low = read_byte(in);
    return (uint16_t)(low | (unsigned)read_byte(in) << 8);
}

static int64_t read_varint(reader *in)
{
    int64_t value = 0;
    for (int i = 0; i < MAX_VARINT_BYTES; i++) {
        uint8_t byte = read_byte(in);
        value |= (int64_t)(byte & 0x7F) << (7 * i);
        if (byte < 0x80) return value;
    }
    in->ok = false;
    return 0;
}

static int64_t read_signed(reader *in)
{
    int64_t zigzag = read_varint(in);
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
}

size_t trimtab_read_version(const uint8_t *bytes, size_t length, uint32_t *version)
{
    reader in = {bytes, length, true};
    *version = (uint32_t)within(&in, read_varint(&in), 1, UINT32_MAX);
    return in.ok ? length - in.left : 0;
}

static uint16_t under_mask(reader *in, int64_t value, uint16_t mask)
{
    uint16_t bits = (uint16_t)within(in, value, 0, UINT16_MAX);
    if ((bits & mask) != bits) in->ok = false;
    return bits;
}

static void read_writes(reader *in, uint8_t count, trimtab_writes *writes)
{
    writes->count = (uint8_t)within(in, count, 0, TRIMTAB_MAX_WRITES);
    for (trimtab_write *write = writes->each; write < writes->each + writes->count; write++) {
        write->address = read_byte(in);
        write->mask = read_word(in);
        write->value = under_mask(in, read_word(in), write->mask);
    }
}

static void read_table(reader *in, trimtab_table *table)
{
    int64_t value = 0;
    table->address = read_byte(in);
    table->mask = read_word(in);
    table->holds_mhz = within(in, read_byte(in), 0, 1) == 1;
    table->start_c = (int8_t)within(in, read_signed(in), INT8_MIN, INT8_MAX);
    table->step_c = (uint8_t)within(in, read_byte(in), 1, UINT8_MAX);
    table->count = (uint8_t)within(in, read_byte(in), 1, TRIMTAB_MAX_ENTRIES);
    for (uint8_t i = 0; i < table->count; i++) {
        value += read_signed(in);
        value = table->holds_mhz ? within(in, value, -MAX_MHZ, MAX_MHZ) : under_mask(in, value, table->mask);
        table->values[i] = (int32_t)value;
    }
}

static void read_sensor(reader *in, trimtab_sensor *sensor)
{
    int used = 0;
    sensor->count = (uint8_t)within(in, read_byte(in), 1, TRIMTAB_MAX_CONSTANTS);
    for (trimtab_constant *constant = sensor->constants; constant < sensor->constants + sensor->count; constant++) {
        int64_t mantissa = 0;
        int64_t letters = within(in, read_byte(in), 1, TRIMTAB_MAX_NAME_BYTES);
        for (int i = 0; i < letters; i++) constant->name[i] = (char)within(in, read_byte(in), '!', '~');
        constant->first = (uint8_t)used;
        constant->count = (uint8_t)within(in, read_byte(in), 1, TRIMTAB_MAX_NUMBERS - used);
        if (!in->ok) return;
        for (; used < constant->first + constant->count; used++) {
            mantissa = within(in, mantissa + read_signed(in), INT32_MIN, INT32_MAX);
            sensor->mantissas[used] = (int32_t)mantissa;
            sensor->exponents[used] = (int8_t)within(in, read_signed(in), INT8_MIN, INT8_MAX);
        }
    }
}

bool trimtab_read_message(const uint8_t *bytes, size_t length, trimtab_config *config, int64_t *shift_ms)
{
    reader in = {bytes, length, true};
    uint8_t contents = read_byte(&in);

    memset(config, 0, sizeof *config);
    read_writes(&in, contents & WRITE_COUNT, &config->rtc);
    *shift_ms = contents & HAS_SHIFT ? read_signed(&in) : 0;
    if (contents & HAS_PERIOD) config->period_s = (uint32_t)within(&in, read_varint(&in), 1, MAX_SECONDS);
    if (contents & HAS_MIN_REWRITE) config->min_rewrite_s = (uint32_t)within(&in, read_varint(&in), 1, MAX_SECONDS);
    if (contents & HAS_TABLE) read_table(&in, &config->table);
    if (contents & HAS_SENSOR) read_sensor(&in, &config->sensor);
    if (contents & HAS_CHARGER) {
        read_writes(&in, (uint8_t)within(&in, read_byte(&in), 1, TRIMTAB_MAX_WRITES), &config->charger);
    }
    if (config->table.count > 0 && config->table.holds_mhz != (config->period_s > 0)) return false;
    return in.ok && in.left == 0;
}

/* Applies updates, and drives the trim register. */
#include "trimtab_internal.h"

#include <string.h>

static void write_all(const trimtab_device *device, trimtab_chip chip, const trimtab_writes *writes)
{
    for (uint8_t i = 0; i < writes->count; i++) device->board->write(chip, writes->each[i]);
}

void trimtab_restore_charger(const trimtab_device *device)
{
    write_all(device, TRIMTAB_CHARGER, &device->config.charger);
}

const trimtab_constant *trimtab_find_constant(const trimtab_sensor *sensor, const char *name)
{
    for (uint8_t i = 0; i < sensor->count; i++) {
        if (strcmp(sensor->constants[i].name, name) == 0) return &sensor->constants[i];
    }
    return NULL;
}

static void put_trim_in_force(trimtab_device *device)
{
    /* Where each write moves the clock, writing is left to the end of the period. */
    if (device->config.period_s == 0) write_all(device, TRIMTAB_RTC, &device->config.rtc);
    /* One of those writes may have cleared the table's register. */
    device->has_entry = false;
}

void trimtab_power_on(trimtab_device *device, const trimtab_board *board, const trimtab_config *saved)
{
    memset(device, 0, sizeof *device);
    device->board = board;
    if (saved) device->config = *saved;
    put_trim_in_force(device);
    trimtab_restore_charger(device);
}

static bool has_trim(const trimtab_config *config)
{
    return config->rtc.count > 0 || config->table.count > 0;
}

static void keep_trim(trimtab_config *config, const trimtab_config *before)
{
    if (!has_trim(before)) return;
    config->rtc = before->rtc;
    config->table = before->table;
    config->period_s = before->period_s;
    config->min_rewrite_s = before->min_rewrite_s;
}

trimtab_result trimtab_apply(trimtab_device *device, uint32_t version, const uint8_t *message, size_t length)
{
    const trimtab_board *board = device->board;
    trimtab_config config;
    int64_t shift_ms;

    device->offered_version = version;
    if (!trimtab_read_message(message, length, &config, &shift_ms)) return TRIMTAB_REJECTED;
    if (shift_ms > board->max_shift_ms || shift_ms < -board->max_shift_ms) return TRIMTAB_REJECTED;
    config.version = version;
    device->offered_shift_ms = shift_ms;
    bool brings_trim = has_trim(&config);
    if (!brings_trim) keep_trim(&config, &device->config);
    /* Saved first: a power cut here loses the shift, which the service can correct, but never applies it twice. */
    if (!board->save(&config)) return TRIMTAB_FAILED;
    if (config.period_s != device->config.period_s) {
        /* What was owed under another period means nothing under this one. */
        device->has_written = false;
        memset(&device->regulator, 0, sizeof device->regulator);
    }
    device->config = config;
    if (brings_trim) put_trim_in_force(device);
    trimtab_restore_charger(device);
    if (shift_ms != 0) board->shift_clock(shift_ms);
    return TRIMTAB_APPLIED;
}

trimtab_result trimtab_receive(trimtab_device *device, const uint8_t *frame, size_t length)
{
    return device->take_frame(device, frame, length);
}

static int32_t entry_at(const trimtab_table *table, int16_t centi_c)
{
    return trimtab_look_up(table->values, table->count, table->start_c, table->step_c, centi_c);
}

static void write_from_table(const trimtab_device *device, int32_t value)
{
    const trimtab_table *table = &device->config.table;
    trimtab_write change = {table->address, table->mask, (uint16_t)((uint32_t)value & table->mask)};
    device->board->write(TRIMTAB_RTC, change);
}

static void follow_table(trimtab_device *device, uint32_t uptime_s, int16_t centi_c)
{
    int32_t entry = entry_at(&device->config.table, centi_c);
    if (device->has_entry && entry == device->entry) return;
    if (device->has_written && uptime_s - device->written_s < device->config.min_rewrite_s) return;
    write_from_table(device, entry);
    device->has_entry = device->has_written = true;
    device->entry = entry;
    device->written_s = uptime_s;
}

static void write_each_period(trimtab_device *device, uint32_t uptime_s, int16_t centi_c)
{
    const trimtab_config *config = &device->config;
    if (!device->has_written) {
        device->has_written = true;
        device->written_s = uptime_s;
    }
    if (uptime_s - device->written_s < config->period_s) return;
    /* Advance by exactly one period, so that a late call does not lengthen the periods. */
    device->written_s += config->period_s;
    if (config->table.count == 0) {
        write_all(device, TRIMTAB_RTC, &config->rtc);
    } else {
        int32_t error_mhz = entry_at(&config->table, centi_c);
        write_from_table(device, trimtab_regulate(&device->regulator, error_mhz, config->period_s));
    }
}

void trimtab_tick(trimtab_device *device, uint32_t uptime_s, int16_t centi_c)
{
    if (device->config.period_s > 0) write_each_period(device, uptime_s, centi_c);
    else if (device->config.table.count > 0) follow_table(device, uptime_s, centi_c);
}

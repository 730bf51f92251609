/* Starts a Cortex-M0, and gives the test board the emulator's stdin and stdout through semihosting. */
#include "board.h"

#include <string.h>

enum { SYS_OPEN = 0x01, SYS_WRITE = 0x05, SYS_READ = 0x06, SYS_EXIT = 0x18 };
enum { FOR_READING = 0, FOR_WRITING = 4, EXIT_WELL = 0x20026, EXIT_BADLY = 0x20023, PAINT = 0xA5 };

extern uint8_t data_in_flash[], data_start[], data_end[], bss_end[], stack_top[];
static uintptr_t input, output;

static uintptr_t call_host(uintptr_t operation, uintptr_t argument)
{
    register uintptr_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static uintptr_t call_with(uintptr_t operation, uintptr_t first, uintptr_t second, uintptr_t third)
{
    uintptr_t arguments[] = {first, second, third};
    return call_host(operation, (uintptr_t)arguments);
}

int port_read(void)
{
    static uint8_t bytes[256];
    static size_t next, length;
    if (next == length) {
        next = 0;
        length = sizeof bytes - call_with(SYS_READ, input, (uintptr_t)bytes, sizeof bytes);
    }
    return next < length ? bytes[next++] : -1;
}

void port_write(char letter)
{
    static char line[256];
    static size_t length;
    line[length++] = letter;
    if (letter != '\n' && length < sizeof line) return;
    while (length > 0) {
        size_t left = call_with(SYS_WRITE, output, (uintptr_t)line, length);
        memcpy(line, line + length - left, left);
        length = left;
    }
}

void port_abort(void)
{
    call_host(SYS_EXIT, EXIT_BADLY);
}

size_t port_stack_bytes(void)
{
    const uint8_t *deepest = bss_end;
    while (*deepest == PAINT) deepest++;
    return (size_t)(stack_top - deepest);
}

void reset(void)
{
    uint8_t *stack;
    __asm__ volatile("mov %0, sp" : "=r"(stack));
    memcpy(data_start, data_in_flash, (size_t)(data_end - data_start));
    memset(data_end, 0, (size_t)(bss_end - data_end));
    for (volatile uint8_t *byte = bss_end; byte < stack; byte++) *byte = PAINT;
    input = call_with(SYS_OPEN, (uintptr_t)":tt", FOR_READING, 3);
    output = call_with(SYS_OPEN, (uintptr_t)":tt", FOR_WRITING, 3);
    run_board();
    call_host(SYS_EXIT, EXIT_WELL);
}

/* Reset, NMI and hard fault, which an unaligned access raises. */
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {reset, port_abort, port_abort};

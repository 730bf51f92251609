/* Runs the test board on an AVR under simavr. The commands are in flash, and the answers leave by the UART. */
#include "board.h"

#include <avr/interrupt.h>
#include <avr/pgmspace.h>
#include <avr/sleep.h>

#define PAINT 0xA5

extern const uint8_t script[] PROGMEM;
extern uint8_t __heap_start[];

int port_read(void)
{
    static const uint8_t *next = script;
    return pgm_read_byte(next) ? pgm_read_byte(next++) : -1;
}

static void transmit(char letter)
{
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)letter;
}

/* simavr prints short lines only, and each line's end as a dot. So lines are cut, and a space ends an answer. */
void port_write(char letter)
{
    static uint8_t column;
    transmit(letter == '\n' ? ' ' : letter);
    if (letter == '\n' || ++column % 128 == 0) {
        transmit('\n');
        column = 0;
    }
}

/* simavr ends when nothing can wake the processor. */
void port_abort(void)
{
    cli();
    sleep_mode();
}

size_t port_stack_bytes(void)
{
    const uint8_t *deepest = __heap_start;
    while (*deepest == PAINT) deepest++;
    return RAMEND + 1 - (size_t)deepest;
}

int main(void)
{
    for (volatile uint8_t *byte = __heap_start; (size_t)byte < SP; byte++) *byte = PAINT;
    UCSR0B = 1 << TXEN0;
    run_board();
    port_abort();
}

/* What the test board needs of the machine that it runs on, and of its hash. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>
#include <stdint.h>

/* Answers commands until the input ends. */
void run_board(void);

/* The next character of the input, or -1. */
int port_read(void);
void port_write(char letter);
void port_abort(void);
/* The most stack that has been in use, or 0 where that is not measured. */
size_t port_stack_bytes(void);

void hmac_begin(const uint8_t key[32]);
void hmac_add(const uint8_t *bytes, size_t length);
void hmac_finish(const uint8_t key[32], uint8_t mac[32]);

#endif

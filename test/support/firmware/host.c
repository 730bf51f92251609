#include "board.h"

#include <stdio.h>
#include <stdlib.h>

int port_read(void)
{
    return getchar();
}

void port_write(char letter)
{
    putchar(letter);
}

void port_abort(void)
{
    abort();
}

size_t port_stack_bytes(void)
{
    return 0;
}

int main(void)
{
    run_board();
    return 0;
}

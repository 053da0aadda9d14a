/* What the examples share: checks that end the program when they fail, and small helpers. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gainfree.h"

#define EXPECT(condition) expect((condition), #condition, __LINE__)
#define OK(call) EXPECT((call) == GAINFREE_OK)

static inline void expect(int holds, const char *condition, int line) {
    if (!holds) {
        fprintf(stderr, "line %d: expected %s\n", line, condition);
        exit(EXIT_FAILURE);
    }
}

static inline void decide(gainfree_theory theory, gainfree_lit lit) {
    OK(gainfree_open_level(theory));
    OK(gainfree_assign(theory, lit));
}

static inline int contains(const gainfree_lit *clause, size_t length, gainfree_lit lit) {
    while (length > 0 && clause[length - 1] != lit) length--;
    return length > 0;
}

static inline int message_has(gainfree_theory theory, const char *part) {
    const char *text;
    OK(gainfree_message(theory, &text));
    return strstr(text, part) != NULL;
}

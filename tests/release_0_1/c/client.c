/* A client of release 0.1.0 that uses every function, field and constant. It has to work with the header beside
 * it, as a binary built then would, and with the header of today. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <gainfree.h>

#define HOLDS(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)))
#define GIVES(status, call) HOLDS((call) == GAINFREE_##status)

static void constants(void) {
    const gainfree_status errors[] = {
        GAINFREE_ERROR_NULL,        GAINFREE_ERROR_HANDLE,         GAINFREE_ERROR_LITERAL,
        GAINFREE_ERROR_VARIABLE,    GAINFREE_ERROR_NUMBER,         GAINFREE_ERROR_RELATION,
        GAINFREE_ERROR_CONTRADICTORY, GAINFREE_ERROR_LEVEL,        GAINFREE_ERROR_NO_SCOPE,
        GAINFREE_ERROR_NOT_PROPAGATED, GAINFREE_ERROR_NO_MODEL,    GAINFREE_ERROR_NO_CONFLICT,
        GAINFREE_ERROR_NEEDS_ROUNDING, GAINFREE_ERROR_LIMIT,       GAINFREE_ERROR_INTERNAL};
    for (int at = 0; at < 15; at++) HOLDS(errors[at] == -1 - at);
    HOLDS(GAINFREE_OK == 0 && GAINFREE_CONFLICT == 1 && GAINFREE_UNKNOWN == 2);
    HOLDS(GAINFREE_LE == 0 && GAINFREE_LT == 1 && GAINFREE_GE == 2 && GAINFREE_GT == 3);
}

/* The literal implies `2 var relation bound`. */
static gainfree_status twice(gainfree_theory theory, gainfree_lit lit, gainfree_var var, gainfree_relation relation,
                             const char *bound) {
    const gainfree_term terms[] = {{var, {3, 2, NULL}}, {var, {0, 0, "0.5"}}};
    const gainfree_constraint constraint = {terms, 2, relation, {0, 0, bound}};
    return gainfree_register(theory, lit, &constraint);
}

static void session(gainfree_theory theory) {
    gainfree_var x;
    gainfree_lit lit;
    gainfree_number value;
    const gainfree_lit *clause;
    const gainfree_entry *entries;
    size_t length, count, level;

    /* Literals 1 and 2 pin x at 7/2, and literal 3 is x > 4. */
    GIVES(OK, gainfree_push(theory));
    GIVES(OK, gainfree_real_var(theory, &x));
    GIVES(OK, twice(theory, 1, x, GAINFREE_LE, "7"));
    GIVES(OK, twice(theory, 2, x, GAINFREE_GE, "7"));
    const gainfree_term term = {x, {1, 1, NULL}};
    const gainfree_constraint above = {&term, 1, GAINFREE_GT, {4, 1, NULL}};
    GIVES(OK, gainfree_register_both(theory, 3, &above));
    GIVES(OK, gainfree_assign(theory, 1));
    GIVES(OK, gainfree_assign(theory, 2));
    GIVES(OK, gainfree_check(theory));

    /* Which implied literals are found may change. */
    GIVES(OK, gainfree_next_propagation(theory, &lit));
    if (lit != 0) {
        GIVES(OK, gainfree_explain(theory, lit, &clause, &length));
        HOLDS(lit == -3 && length >= 2 && clause[0] == -3);
    }
    GIVES(OK, gainfree_suggest_phase(theory, 3, &lit));
    HOLDS(lit == -3);

    GIVES(OK, gainfree_open_level(theory));
    GIVES(OK, gainfree_level(theory, &level));
    HOLDS(level == 2);
    GIVES(OK, gainfree_assign(theory, 3));
    GIVES(CONFLICT, gainfree_check(theory));
    GIVES(OK, gainfree_conflict(theory, &clause, &length));
    GIVES(OK, gainfree_certify(theory, clause, length, &entries, &count));
    HOLDS(length == 2 && count == 2);
    const gainfree_entry *strict = &entries[entries[1].lit == 3], *weak = &entries[entries[1].lit != 3];
    HOLDS(weak->lit == 1 && weak->row.relation == GAINFREE_LE && weak->row.bound.numerator == 7);
    HOLDS(strict->lit == 3 && strict->row.relation == GAINFREE_LT && strict->multiplier.numerator == 2);
    HOLDS(strict->row.count == 1 && strict->row.terms[0].var == x && strict->row.terms[0].coefficient.numerator == -1);

    GIVES(OK, gainfree_backtrack(theory, 1));
    GIVES(OK, gainfree_interrupt(theory));
    GIVES(UNKNOWN, gainfree_final_check(theory));
    GIVES(OK, gainfree_final_check(theory));
    GIVES(OK, gainfree_value(theory, x, &value));
    HOLDS(value.numerator == 7 && value.denominator == 2 && strcmp(value.text, "7/2") == 0);
    GIVES(OK, gainfree_pop(theory));
}

static void refusals(gainfree_theory theory) {
    gainfree_var x;
    gainfree_number value;
    const gainfree_lit *clause;
    const char *text;
    size_t length;
    GIVES(ERROR_NULL, gainfree_int_var(theory, NULL));
    GIVES(OK, gainfree_message(theory, &text));
    HOLDS(strlen(text) > 0);
    GIVES(OK, gainfree_int_var(theory, &x));
    GIVES(ERROR_LITERAL, twice(theory, 0, x, GAINFREE_LE, "1"));
    GIVES(ERROR_VARIABLE, twice(theory, 1, x + 1, GAINFREE_LE, "1"));
    GIVES(ERROR_RELATION, twice(theory, 1, x, -1, "1"));
    GIVES(ERROR_NUMBER, twice(theory, 1, x, GAINFREE_LE, "one"));
    GIVES(OK, twice(theory, 1, x, GAINFREE_LE, "1"));
    GIVES(OK, gainfree_assign(theory, 1));
    GIVES(ERROR_CONTRADICTORY, gainfree_assign(theory, -1));
    GIVES(ERROR_LEVEL, gainfree_backtrack(theory, 1));
    GIVES(ERROR_NO_SCOPE, gainfree_pop(theory));
    GIVES(ERROR_NOT_PROPAGATED, gainfree_explain(theory, 1, &clause, &length));
    GIVES(ERROR_NO_MODEL, gainfree_value(theory, x, &value));
    GIVES(ERROR_NO_CONFLICT, gainfree_conflict(theory, &clause, &length));
}

int main(void) {
    gainfree_theory theory;
    constants();
    GIVES(OK, gainfree_new(&theory));
    session(theory);
    refusals(theory);
    GIVES(OK, gainfree_free(theory));
    GIVES(ERROR_HANDLE, gainfree_check(theory));
    return 0;
}

/* Drives the plugin as a CDCL search would, and checks every result. It is both C99 and C++11.
 * .ci/c-example builds and runs it. */

#include "expect.h"

static gainfree_number fraction(int64_t numerator, int64_t denominator) {
    gainfree_number number = {numerator, denominator, NULL};
    return number;
}

static gainfree_number whole(int64_t value) { return fraction(value, 1); }

static gainfree_number written(const char *text) {
    gainfree_number number = {0, 0, text};
    return number;
}

/* The literal implies `var relation bound`. */
static gainfree_status limit(gainfree_theory theory, gainfree_lit lit, gainfree_var var,
                             gainfree_relation relation, gainfree_number bound) {
    gainfree_term term = {var, whole(1)};
    gainfree_constraint constraint = {&term, 1, relation, bound};
    return gainfree_register(theory, lit, &constraint);
}

/* Literal 1 implies x <= 2y + 1, literal 2 is y <= 3, and literal 3 implies x >= 8. */
static void search(gainfree_theory theory) {
    gainfree_var x, y;
    OK(gainfree_int_var(theory, &x));
    OK(gainfree_int_var(theory, &y));
    gainfree_term growth[] = {{x, whole(1)}, {y, whole(-2)}}, cap[] = {{y, whole(1)}};
    gainfree_constraint first = {growth, 2, GAINFREE_LE, whole(1)}, second = {cap, 1, GAINFREE_LE, whole(3)};
    OK(gainfree_register(theory, 1, &first));
    OK(gainfree_register_both(theory, 2, &second));
    OK(limit(theory, 3, x, GAINFREE_GE, whole(8)));

    /* Literals 1 and 2 rule out literal 3. */
    const gainfree_lit *clause;
    size_t length, level;
    gainfree_lit lit;
    OK(gainfree_assign(theory, 1));
    decide(theory, 2);
    OK(gainfree_check(theory));
    OK(gainfree_next_propagation(theory, &lit));
    EXPECT(lit == -3);
    OK(gainfree_next_propagation(theory, &lit));
    EXPECT(lit == 0);
    OK(gainfree_explain(theory, -3, &clause, &length));
    EXPECT(length == 3 && clause[0] == -3 && contains(clause, length, -1) && contains(clause, length, -2));
    OK(gainfree_suggest_phase(theory, 3, &lit));
    EXPECT(lit == -3);

    /* A host that ignores the propagation meets a conflict. */
    decide(theory, 3);
    OK(gainfree_level(theory, &level));
    EXPECT(level == 2);
    EXPECT(gainfree_check(theory) == GAINFREE_CONFLICT);
    OK(gainfree_conflict(theory, &clause, &length));
    EXPECT(length == 3);

    /* Its rows, each times its multiplier, sum to 0 <= -1. */
    const gainfree_entry *entries;
    size_t count;
    int64_t coefficients[] = {0, 0}, bound = 0;
    OK(gainfree_certify(theory, clause, length, &entries, &count));
    for (const gainfree_entry *entry = entries; entry < entries + count; entry++) {
        EXPECT(contains(clause, length, -entry->lit) && entry->row.relation == GAINFREE_LE);
        EXPECT(strcmp(entry->multiplier.text, entry->lit == 2 ? "2" : "1") == 0);
        bound += entry->multiplier.numerator * entry->row.bound.numerator;
        for (size_t at = 0; at < entry->row.count; at++) {
            const gainfree_term *term = &entry->row.terms[at];
            coefficients[term->var] += entry->multiplier.numerator * term->coefficient.numerator;
        }
    }
    EXPECT(count == 3 && coefficients[x] == 0 && coefficients[y] == 0 && bound == -1);

    /* The other branch has a model. */
    gainfree_number x_value, y_value;
    OK(gainfree_backtrack(theory, 0));
    decide(theory, 3);
    OK(gainfree_assign(theory, -2));
    OK(gainfree_final_check(theory));
    OK(gainfree_value(theory, x, &x_value));
    OK(gainfree_value(theory, y, &y_value));
    EXPECT(x_value.denominator == 1 && y_value.denominator == 1);
    EXPECT(x_value.numerator >= 8 && x_value.numerator <= 2 * y_value.numerator + 1);
}

/* The value of a Real variable between two bounds, inside a scope. */
static gainfree_number pinned(gainfree_theory theory, gainfree_number lower, gainfree_number upper) {
    gainfree_var var;
    gainfree_number value;
    OK(gainfree_push(theory));
    OK(gainfree_real_var(theory, &var));
    OK(limit(theory, 1, var, GAINFREE_GE, lower));
    OK(limit(theory, 1, var, GAINFREE_LE, upper));
    OK(gainfree_assign(theory, 1));
    OK(gainfree_final_check(theory));
    OK(gainfree_value(theory, var, &value));
    OK(gainfree_pop(theory));
    return value;
}

static void numbers(gainfree_theory theory) {
    gainfree_number value = pinned(theory, fraction(14, -4), written("-3.5"));
    EXPECT(value.numerator == -7 && value.denominator == 2 && strcmp(value.text, "-7/2") == 0);
    value = pinned(theory, whole(INT64_MIN), written("-9223372036854775808"));
    EXPECT(value.numerator == INT64_MIN && value.denominator == 1);
    value = pinned(theory, written("1e20"), written("300000000000000000000/3"));
    EXPECT(value.denominator == 0 && strcmp(value.text, "100000000000000000000") == 0);
}

/* No whole n equals an r strictly between 0 and 1. Only the final check sees that. */
static void rounding(gainfree_theory theory) {
    gainfree_var n, r;
    OK(gainfree_int_var(theory, &n));
    OK(gainfree_real_var(theory, &r));
    gainfree_term gap[] = {{n, whole(1)}, {r, whole(-1)}};
    gainfree_constraint below = {gap, 2, GAINFREE_LE, whole(0)}, above = {gap, 2, GAINFREE_GE, whole(0)};
    OK(gainfree_register(theory, 1, &below));
    OK(gainfree_register(theory, 2, &above));
    OK(limit(theory, 3, r, GAINFREE_GT, whole(0)));
    OK(limit(theory, 4, r, GAINFREE_LT, whole(1)));
    for (gainfree_lit lit = 1; lit <= 4; lit++) decide(theory, lit);

    const gainfree_lit *clause;
    const gainfree_entry *entries;
    size_t length, count;
    OK(gainfree_check(theory));
    OK(gainfree_interrupt(theory));
    EXPECT(gainfree_final_check(theory) == GAINFREE_UNKNOWN && message_has(theory, "interrupted"));
    EXPECT(gainfree_final_check(theory) == GAINFREE_CONFLICT);
    OK(gainfree_conflict(theory, &clause, &length));
    EXPECT(length == 4);
    EXPECT(gainfree_certify(theory, clause, length, &entries, &count) == GAINFREE_ERROR_NEEDS_ROUNDING);
}

static void bad_arguments(gainfree_theory theory) {
    gainfree_var x;
    gainfree_lit phase;
    const gainfree_entry *entries;
    size_t count;
    gainfree_constraint no_terms = {NULL, 1, GAINFREE_LE, whole(0)};
    EXPECT(gainfree_new(NULL) == GAINFREE_ERROR_NULL);
    EXPECT(gainfree_int_var(theory, NULL) == GAINFREE_ERROR_NULL && message_has(theory, "`var` is null"));
    EXPECT(gainfree_register(theory, 1, NULL) == GAINFREE_ERROR_NULL);
    EXPECT(gainfree_register(theory, 1, &no_terms) == GAINFREE_ERROR_NULL);
    EXPECT(gainfree_conflict(theory, NULL, &count) == GAINFREE_ERROR_NULL);
    EXPECT(gainfree_certify(theory, NULL, 1, &entries, &count) == GAINFREE_ERROR_NULL);
    OK(gainfree_int_var(theory, &x));

    EXPECT(gainfree_assign(theory, 0) == GAINFREE_ERROR_LITERAL);
    EXPECT(gainfree_suggest_phase(theory, INT32_MIN, &phase) == GAINFREE_ERROR_LITERAL);
    EXPECT(limit(theory, 1, UINT32_MAX, GAINFREE_LE, whole(0)) == GAINFREE_ERROR_VARIABLE);
    EXPECT(limit(theory, 1, x, 4, whole(0)) == GAINFREE_ERROR_RELATION);
    EXPECT(limit(theory, 1, x, GAINFREE_LE, fraction(1, 0)) == GAINFREE_ERROR_NUMBER);
    EXPECT(limit(theory, 1, x, GAINFREE_LE, written("\xff")) == GAINFREE_ERROR_NUMBER);
    EXPECT(limit(theory, 1, x, GAINFREE_LE, written("1e999999999")) == GAINFREE_ERROR_NUMBER);
    EXPECT(message_has(theory, "the bound: a numeral may have at most"));

    /* The refused calls have made no variable and registered nothing. */
    OK(gainfree_suggest_phase(theory, 1, &phase));
    EXPECT(x == 0 && phase == 0);
}

static void broken_protocol(gainfree_theory theory) {
    gainfree_var x;
    gainfree_number value;
    const gainfree_lit *clause, no_conflict[] = {-1};
    const gainfree_entry *entries;
    size_t length;
    OK(gainfree_real_var(theory, &x));
    OK(limit(theory, 1, x, GAINFREE_LT, whole(0)));
    OK(gainfree_assign(theory, 1));
    EXPECT(gainfree_assign(theory, -1) == GAINFREE_ERROR_CONTRADICTORY);
    EXPECT(gainfree_backtrack(theory, SIZE_MAX) == GAINFREE_ERROR_LEVEL);
    EXPECT(gainfree_pop(theory) == GAINFREE_ERROR_NO_SCOPE);
    EXPECT(gainfree_explain(theory, 1, &clause, &length) == GAINFREE_ERROR_NOT_PROPAGATED);
    EXPECT(gainfree_value(theory, x, &value) == GAINFREE_ERROR_NO_MODEL);
    EXPECT(gainfree_conflict(theory, &clause, &length) == GAINFREE_ERROR_NO_CONFLICT);
    EXPECT(gainfree_certify(theory, no_conflict, 1, &entries, &length) == GAINFREE_ERROR_NO_CONFLICT);
    OK(gainfree_final_check(theory));
    OK(gainfree_value(theory, x, &value));
    EXPECT(value.numerator < 0);
}

/* The facts x <= 9 and x <= 3 need no literal. Literal 1 implies x >= 5. */
static void facts(gainfree_theory theory) {
    gainfree_var x;
    size_t loose, tight, length, count;
    OK(gainfree_int_var(theory, &x));
    gainfree_term term = {x, whole(1)};
    gainfree_constraint nine = {&term, 1, GAINFREE_LE, whole(9)}, three = {&term, 1, GAINFREE_LE, whole(3)};
    OK(gainfree_assert(theory, &nine, &loose));
    OK(gainfree_assert(theory, &three, &tight));
    OK(limit(theory, 1, x, GAINFREE_GE, whole(5)));
    decide(theory, 1);
    EXPECT(gainfree_check(theory) == GAINFREE_CONFLICT);

    const gainfree_lit *clause;
    const gainfree_entry *entries;
    const size_t *used;
    OK(gainfree_conflict(theory, &clause, &length));
    OK(gainfree_conflict_facts(theory, &used, &count));
    EXPECT(length == 1 && clause[0] == -1 && count == 1 && used[0] == tight && tight == loose + 1);
    OK(gainfree_certify_with_facts(theory, clause, length, &entries, &used, &count));
    size_t of_fact = entries[0].lit == 0 ? 0 : 1;
    EXPECT(count == 2 && entries[of_fact].lit == 0 && used[of_fact] == tight && entries[1 - of_fact].lit == 1);
}

int main(void) {
    void (*const parts[])(gainfree_theory) = {search, facts, numbers, rounding, bad_arguments, broken_protocol};
    gainfree_theory theory, freed = 0;
    for (size_t part = 0; part < sizeof parts / sizeof *parts; part++) {
        OK(gainfree_new(&theory));
        EXPECT(gainfree_check(freed) == GAINFREE_ERROR_HANDLE);
        EXPECT(gainfree_interrupt(freed) == GAINFREE_ERROR_HANDLE);
        EXPECT(gainfree_free(freed) == GAINFREE_ERROR_HANDLE);
        parts[part](theory);
        OK(gainfree_free(theory));
        freed = theory;
    }
    puts("all results are as expected");
    return EXIT_SUCCESS;
}

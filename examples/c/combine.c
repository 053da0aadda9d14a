/* The plugin beside a theory of the host's own, here congruence; and a script that the library decides by itself. It
 * is both C99 and C++11, and .ci/c-example builds and runs it. */

#include "expect.h"

static const char *const SCRIPT = "(declare-fun f (Int) Int) (declare-const x Int) (declare-const y Int)"
                                  "(assert (<= x (+ y 1))) (assert (>= x (+ y 1))) (assert (< (f x) (f (+ y 1))))";

/* Arithmetic implies that the arguments are equal, congruence that the results are, and that is a conflict. */
static void congruence(gainfree_theory theory) {
    const gainfree_lit *clauses;
    const gainfree_application *calls;
    size_t length, count;
    gainfree_lit vars;
    OK(gainfree_read_script_with_functions(theory, SCRIPT, &clauses, &length, &vars, &calls, &count));
    EXPECT(count == 2 && calls[0].is_uninterpreted && strcmp(calls[1].function, "f") == 0);
    EXPECT(calls[0].count == 1 && strcmp(calls[0].sorts[1], "Int") == 0);
    /* All clauses are units. */
    for (size_t at = 0; at < length; at += 2) OK(gainfree_assign(theory, clauses[at]));
    OK(gainfree_final_check(theory));

    const gainfree_shared *oldest;
    OK(gainfree_separate(theory));
    OK(gainfree_equal_in_model(theory, &oldest, &count));
    EXPECT(oldest[calls[0].args[0]] == oldest[calls[1].args[0]] && oldest[calls[0].result] != oldest[calls[1].result]);

    const gainfree_equality *implied;
    OK(gainfree_implied_equalities(theory, &implied, &count));
    EXPECT(count == 1 && implied->count == 2);
    const gainfree_lit same_arguments = ++vars, same_results = ++vars;
    OK(gainfree_register_shared_equality(theory, same_arguments, implied->left, implied->right));
    OK(gainfree_register_shared_equality(theory, same_results, calls[0].result, calls[1].result));
    EXPECT(gainfree_register_shared_equality(theory, vars + 1, 0, 99) == GAINFREE_ERROR_SHARED);

    const gainfree_lit explanation[] = {same_arguments, -implied->premises[0], -implied->premises[1]};
    const gainfree_entry *entries;
    for (int greater = 0; greater < 2; greater++) {
        OK(gainfree_certify_equality(theory, explanation, 3, greater, &entries, &count));
        EXPECT(count == 2);
    }
    OK(gainfree_assign(theory, same_results));
    EXPECT(gainfree_check(theory) == GAINFREE_CONFLICT);
}

static void equalities(gainfree_theory theory) {
    gainfree_var x;
    gainfree_sum twice;
    gainfree_shared shared;
    const gainfree_sum six = {NULL, 0, {6, 1, NULL}};
    OK(gainfree_declare_int(theory, "x", &x));
    OK(gainfree_read_sum(theory, "(* 2 x)", &twice));
    OK(gainfree_share(theory, &twice, &shared));
    OK(gainfree_register_equality(theory, 1, &twice, &six));
    OK(gainfree_register_text(theory, 2, "(<= 3 x 4)"));

    /* An equation is no pair of inequalities in both polarities. */
    OK(gainfree_register_both_text(theory, 3, "(<= x 3)"));
    EXPECT(gainfree_register_both_text(theory, 3, "(>= x 3)") == GAINFREE_ERROR_REGISTRATION);
    EXPECT(message_has(theory, "register_equality"));

    gainfree_number value;
    gainfree_bound least, greatest;
    OK(gainfree_assign(theory, -1));
    OK(gainfree_assign(theory, 2));
    OK(gainfree_final_check(theory));
    OK(gainfree_value(theory, x, &value));
    OK(gainfree_range(theory, x, &least, &greatest));
    EXPECT(value.numerator == 4 && least.kind == GAINFREE_EXACT && strcmp(least.value.text, "3") == 0);
}

static gainfree_lit fresh(void *vars, const gainfree_constraint *atom) {
    EXPECT(atom->count == 1);
    return ++*(gainfree_lit *)vars;
}

/* Whichever step is taken, the end is at most 5. */
static void bounds(gainfree_theory theory) {
    const gainfree_lit *clauses, *facts;
    size_t length, count;
    gainfree_lit vars;
    OK(gainfree_read_script(theory, "(declare-const x Int) (assert (or (<= x 4) (<= x 5)))", &clauses, &length, &vars));
    OK(gainfree_implied_bounds(theory, clauses, length, fresh, &vars, &facts, &count));
    EXPECT(count == 1 && facts[0] == vars);
}

static void session(gainfree_theory theory) {
    const char *replies;
    OK(gainfree_execute(theory, SCRIPT, &replies));
    EXPECT(strcmp(replies, "") == 0);
    OK(gainfree_execute(theory, "(check-sat) (assert z)", &replies));
    EXPECT(strstr(replies, "unsat\n(error") == replies);
}

int main(void) {
    void (*const parts[])(gainfree_theory) = {congruence, equalities, bounds, session};
    for (size_t part = 0; part < sizeof parts / sizeof *parts; part++) {
        gainfree_theory theory;
        OK(gainfree_new(&theory));
        parts[part](theory);
        OK(gainfree_free(theory));
    }
    puts("all results are as expected");
    return EXIT_SUCCESS;
}

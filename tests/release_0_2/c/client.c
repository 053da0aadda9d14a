/* A client of the second release that uses every function and constant which it added to the first. It has to work
 * with the header beside it, as a binary built then would, and with the header of today. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <gainfree.h>

#define HOLDS(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)))
#define GIVES(status, call) HOLDS((call) == GAINFREE_##status)

typedef struct asked {
    gainfree_theory theory;
    gainfree_lit vars;
} asked;

static gainfree_lit fresh(void *context, const gainfree_constraint *atom) {
    asked *host = (asked *)context;
    HOLDS(atom->count > 0 && atom->terms[0].coefficient.text != NULL && atom->relation == GAINFREE_LE);
    GIVES(ERROR_REENTERED, gainfree_push(host->theory));
    return ++host->vars;
}

static void names(gainfree_theory theory) {
    gainfree_var x, y, found;
    const char *text;
    GIVES(OK, gainfree_declare_int(theory, "x", &x));
    GIVES(OK, gainfree_declare_real(theory, "a y", &y));
    GIVES(ERROR_INPUT, gainfree_declare_int(theory, "x", &found));
    GIVES(OK, gainfree_find_var(theory, "a y", &found));
    GIVES(ERROR_VARIABLE, gainfree_find_var(theory, "z", &found));
    GIVES(OK, gainfree_var_name(theory, x, &text));
    HOLDS(found == y && strcmp(text, "x") == 0);
    GIVES(ERROR_INPUT, gainfree_register_text(theory, 1, "(<= x z)"));
    GIVES(OK, gainfree_message(theory, &text));
    HOLDS(strncmp(text, "1:7", 3) == 0);

    GIVES(OK, gainfree_register_text(theory, 1, "(= x (* 2 |a y|))"));
    GIVES(OK, gainfree_register_both_text(theory, 2, "(<= |a y| 3)"));
    GIVES(OK, gainfree_register_both_text(theory, 3, "(< x 8)"));
    /* A literal may be equivalent to two constraints. */
    GIVES(OK, gainfree_register_both_text(theory, 4, "(>= x 0)"));
    GIVES(OK, gainfree_register_both_text(theory, 4, "(>= |a y| 0)"));
    const gainfree_lit loose[] = {-1, -4, -2, 3}, *clause;
    size_t length;
    GIVES(OK, gainfree_minimize(theory, loose, 4, &clause, &length));
    HOLDS(length == 3 && clause[0] == -1 && clause[1] == -2 && clause[2] == 3);
    GIVES(OK, gainfree_conflict_to_smtlib(theory, clause, length, &text));
    HOLDS(strstr(text, "(assert (<= |a y| 3.0)) ; literal 2, times 2\n") && strstr(text, "(check-sat)"));
}

static void script(gainfree_theory theory) {
    const gainfree_lit *clauses;
    gainfree_lit vars, trail[16];
    gainfree_number value;
    size_t length, assigned = 0;
    const char *text;
    GIVES(ERROR_INPUT, gainfree_read_script(theory, "(declare-fun f (Int) Int) (assert (< (f 0) 0))", &clauses, &length,
                                            &vars));
    GIVES(OK, gainfree_read_script(theory, "(declare-const x Int) (declare-const p Bool) (assert p) (assert (< 2 x 4))",
                                   &clauses, &length, &vars));
    GIVES(OK, gainfree_add_opposites(theory));
    for (size_t at = 0; at < length; at += 2) {
        HOLDS(clauses[at + 1] == 0 && abs(clauses[at]) <= vars && assigned < 16);
        GIVES(OK, gainfree_lit_to_smtlib(theory, clauses[at], &text));
        GIVES(OK, gainfree_assign(theory, trail[assigned++] = clauses[at]));
    }
    GIVES(ERROR_LITERAL, gainfree_lit_to_smtlib(theory, vars + 1, &text));
    GIVES(OK, gainfree_final_check(theory));
    GIVES(OK, gainfree_model_to_smtlib(theory, trail, assigned, &text));
    HOLDS(strcmp(text, "(\n  (define-fun x () Int 3)\n  (define-fun p () Bool true)\n)") == 0);
    GIVES(OK, gainfree_evaluate(theory, "(ite p (/ x 2) 0)", trail, assigned, &value));
    HOLDS(value.numerator == 3 && value.denominator == 2 && strcmp(value.text, "3/2") == 0);
}

/* Whether the assignment has a whole solution, by trying both branches of each split. */
static int has_solution(asked *host) {
    const gainfree_status status = gainfree_final_check_or_split(host->theory, fresh, host);
    HOLDS(status == GAINFREE_OK || status == GAINFREE_CONFLICT || status == GAINFREE_SPLIT);
    if (status != GAINFREE_SPLIT) return status == GAINFREE_OK;
    const gainfree_lit split = host->vars;
    size_t level;
    GIVES(OK, gainfree_level(host->theory, &level));
    for (int sign = -1; sign <= 1; sign += 2) {
        GIVES(OK, gainfree_open_level(host->theory));
        GIVES(OK, gainfree_assign(host->theory, sign * split));
        if (has_solution(host)) return 1;
        GIVES(OK, gainfree_backtrack(host->theory, level));
    }
    return 0;
}

static void learning(gainfree_theory theory) {
    asked host = {theory, 4};
    gainfree_var var;
    const gainfree_lit choice[] = {2, 0, 3, 0, 0}, *made, *conflict;
    size_t length, made_length;
    GIVES(OK, gainfree_declare_int(theory, "x", &var));
    GIVES(OK, gainfree_declare_int(theory, "y", &var));
    GIVES(OK, gainfree_register_text(theory, 1, "(<= x 3)"));
    GIVES(OK, gainfree_register_text(theory, 2, "(<= y (+ x 1))"));
    GIVES(OK, gainfree_register_text(theory, 3, "(<= y (+ x 2))"));
    GIVES(OK, gainfree_assign(theory, 1));
    GIVES(OK, gainfree_lemmas_for_choices(theory, choice, 5, fresh, &host, &made, &made_length));
    HOLDS(made_length == 8 && made[0] == 5 && made[3] == 0 && made[7] == 0);

    GIVES(OK, gainfree_register_text(theory, 4, "(and (<= 27 (+ (* 11 x) (* 13 y)) 45) (<= -10 (- (* 7 x) (* 9 y)) 4))"));
    GIVES(OK, gainfree_assign(theory, 4));
    HOLDS(!has_solution(&host));

    GIVES(OK, gainfree_register_text(theory, ++host.vars, "(> x 3)"));
    GIVES(OK, gainfree_assign(theory, host.vars));
    GIVES(CONFLICT, gainfree_check(theory));
    GIVES(OK, gainfree_conflict(theory, &conflict, &length));
    GIVES(OK, gainfree_lemmas(theory, conflict, length, 0, fresh, &host, &made, &made_length));
    HOLDS(made_length == 0 || made[made_length - 1] == 0);
}

int main(void) {
    HOLDS(GAINFREE_SPLIT == 3 && GAINFREE_ERROR_INPUT == -16 && GAINFREE_ERROR_REENTERED == -17);
    void (*const parts[])(gainfree_theory) = {names, script, learning};
    for (size_t part = 0; part < sizeof parts / sizeof *parts; part++) {
        gainfree_theory theory;
        GIVES(OK, gainfree_new(&theory));
        parts[part](theory);
        GIVES(OK, gainfree_free(theory));
    }
    puts("the client of the second release works");
    return 0;
}

/* Names, SMT-LIB and the parts of the protocol that a host opts into. It has a whole SMT solver: a small search over
 * the clauses of a script. It is both C99 and C++11, and .ci/c-example builds and runs it. */

#include "expect.h"

enum { MOST_VARS = 1000 };

/* A search without learning. Its trail has the true literals. */
typedef struct host {
    gainfree_theory theory;
    const gainfree_lit *clauses;
    size_t length, assigned, splits;
    gainfree_lit vars, trail[MOST_VARS];
} host;

static gainfree_lit fresh(void *context, const gainfree_constraint *atom) {
    host *self = (host *)context;
    size_t level;
    EXPECT(atom->count > 0 && atom->bound.text != NULL);
    EXPECT(gainfree_level(self->theory, &level) == GAINFREE_ERROR_REENTERED);
    return self->vars < MOST_VARS ? ++self->vars : 0;
}

static int has_false_clause(const host *self) {
    int open = 0;
    for (const gainfree_lit *lit = self->clauses; lit < self->clauses + self->length; lit++) {
        if (*lit == 0 && !open) return 1;
        open = *lit != 0 && (open || !contains(self->trail, self->assigned, -*lit));
    }
    return 0;
}

/* Whether the trail extends to a model. The variables are assigned in their order. */
static int solve(host *self) {
    if (has_false_clause(self) || gainfree_check(self->theory) == GAINFREE_CONFLICT) return 0;
    size_t level = self->assigned;
    gainfree_lit next = (gainfree_lit)level + 1;
    if (next > self->vars) {
        gainfree_status status = gainfree_final_check_or_split(self->theory, fresh, self);
        EXPECT(status == GAINFREE_OK || status == GAINFREE_CONFLICT || status == GAINFREE_SPLIT);
        if (status != GAINFREE_SPLIT) return status == GAINFREE_OK;
        self->splits++;
    }
    for (int sign = -1; sign <= 1; sign += 2) {
        decide(self->theory, self->trail[self->assigned++] = sign * next);
        if (solve(self)) return 1;
        OK(gainfree_backtrack(self->theory, self->assigned = level));
    }
    return 0;
}

static int solve_script(host *self, const char *script) {
    OK(gainfree_read_script(self->theory, script, &self->clauses, &self->length, &self->vars));
    OK(gainfree_add_opposites(self->theory));
    self->assigned = self->splits = 0;
    return solve(self);
}

#define DECLARATIONS "(declare-const x Int) (declare-const y Int) (declare-const big Bool)"

static void scripts(host *self) {
    const char *text;
    gainfree_number value;
    EXPECT(solve_script(self, DECLARATIONS "(assert (= big (> x 3))) (assert (< 0 y 5)) (assert (> x 0))"
                                           "(assert (= (+ (* 3 x) (* 5 y)) 22)) (check-sat)"));
    OK(gainfree_model_to_smtlib(self->theory, self->trail, self->assigned, &text));
    EXPECT(strstr(text, "(define-fun x () Int 4)") && strstr(text, "(define-fun big () Bool true)"));
    OK(gainfree_evaluate(self->theory, "(ite big (/ y 4) 0)", self->trail, self->assigned, &value));
    EXPECT(strcmp(value.text, "1/2") == 0);
    int stands_for_big = 0;
    for (size_t at = 0; at < self->assigned; at++) {
        if (gainfree_lit_to_smtlib(self->theory, self->trail[at], &text) != GAINFREE_OK) continue;
        stands_for_big += strcmp(text, "big") == 0;
    }
    EXPECT(stands_for_big == 1);

    /* A refused script leaves the last one in place. */
    EXPECT(gainfree_read_script(self->theory, DECLARATIONS "\n(assert (< (* x y) 0))", &self->clauses, &self->length,
                                &self->vars) == GAINFREE_ERROR_INPUT);
    EXPECT(message_has(self->theory, "2:12: unsupported"));
    OK(gainfree_evaluate(self->theory, "big", self->trail, self->assigned, &value));
    EXPECT(value.numerator == 1);

    /* This region has no whole point, which takes splits to see. */
    EXPECT(!solve_script(self, DECLARATIONS "(assert (<= 27 (+ (* 11 x) (* 13 y)) 45))"
                                            "(assert (<= (- 10) (- (* 7 x) (* 9 y)) 4))"));
    EXPECT(self->splits > 0);
}

static void atoms(host *self) {
    gainfree_theory theory = self->theory;
    gainfree_var x, y, found;
    const char *text;
    OK(gainfree_declare_int(theory, "x", &x));
    OK(gainfree_declare_real(theory, "unit cost", &y));
    OK(gainfree_find_var(theory, "unit cost", &found));
    OK(gainfree_var_name(theory, x, &text));
    EXPECT(found == y && strcmp(text, "x") == 0);
    EXPECT(gainfree_declare_int(theory, "x", &found) == GAINFREE_ERROR_INPUT);
    EXPECT(gainfree_register_text(theory, 1, "(<= x z)") == GAINFREE_ERROR_INPUT);
    EXPECT(message_has(theory, "1:7: unknown symbol `z`"));

    OK(gainfree_register_text(theory, 1, "(= x (* 2 |unit cost|))"));
    OK(gainfree_register_both_text(theory, 2, "(<= |unit cost| 3)"));
    OK(gainfree_register_both_text(theory, 3, "(< x 8)"));
    OK(gainfree_register_text(theory, 4, "(>= x 0)"));

    const gainfree_lit loose[] = {-1, -4, -2, 3}, *clause;
    size_t length;
    OK(gainfree_minimize(theory, loose, 4, &clause, &length));
    EXPECT(length == 3 && !contains(clause, length, -4));
    OK(gainfree_conflict_to_smtlib(theory, clause, length, &text));
    EXPECT(strstr(text, "(assert (<= |unit cost| 3.0)) ; literal 2, times 2\n") != NULL);
}

/* A chain of steps of length 1 or 2 cannot be longer than twice their number. Each way through it is a conflict, and
 * after some of those the theory has lemmas about the steps. */
static void lemmas(host *self) {
    enum { STEPS = 10 };
    gainfree_theory theory = self->theory;
    gainfree_var var;
    char text[64];
    OK(gainfree_declare_real(theory, "t0", &var));
    for (int step = 1; step <= STEPS; step++) {
        snprintf(text, sizeof text, "t%d", step);
        OK(gainfree_declare_real(theory, text, &var));
        for (int size = 1; size <= 2; size++) {
            snprintf(text, sizeof text, "(<= t%d (+ t%d %d))", step, step - 1, size);
            OK(gainfree_register_text(theory, ++self->vars, text));
        }
    }
    OK(gainfree_register_text(theory, ++self->vars, "(> t10 (+ t0 20))"));
    OK(gainfree_assign(theory, self->vars));

    const gainfree_lit *conflict, *made;
    size_t length, made_length = 0;
    for (int way = 0; way < 1 << STEPS && made_length == 0; way++) {
        OK(gainfree_backtrack(theory, 0));
        for (int step = 0; step < STEPS; step++) decide(theory, 2 * step + 1 + (way >> step & 1));
        EXPECT(gainfree_check(theory) == GAINFREE_CONFLICT);
        OK(gainfree_conflict(theory, &conflict, &length));
        OK(gainfree_lemmas(theory, conflict, length, 0, fresh, self, &made, &made_length));
    }
    EXPECT(made_length > 0 && self->vars > 2 * STEPS + 1);

    /* Each lemma is valid, so it has a certificate. */
    const gainfree_entry *entries;
    for (size_t start = 0, end = 0; end < made_length; end++) {
        if (made[end] != 0) continue;
        OK(gainfree_certify(theory, made + start, end - start, &entries, &length));
        start = end + 1;
    }
}

/* Whichever of two steps is taken from a start of at most 3, the end is at most 5. */
static void choices(host *self) {
    gainfree_theory theory = self->theory;
    gainfree_var var;
    OK(gainfree_declare_int(theory, "start", &var));
    OK(gainfree_declare_int(theory, "end", &var));
    const char *const rows[] = {"(<= start 3)", "(<= end (+ start 1))", "(<= end (+ start 2))"};
    for (int row = 0; row < 3; row++) OK(gainfree_register_text(theory, ++self->vars, rows[row]));
    OK(gainfree_assign(theory, 1));

    const gainfree_lit choice[] = {2, 0, 3, 0, 0}, *made;
    size_t length;
    OK(gainfree_lemmas_for_choices(theory, choice, 5, fresh, self, &made, &length));
    EXPECT(self->vars == 4 && length == 8 && made[0] == 4 && made[4] == 4);
}

int main(void) {
    void (*const parts[])(host *) = {atoms, scripts, lemmas, choices};
    for (size_t part = 0; part < sizeof parts / sizeof *parts; part++) {
        host self;
        memset(&self, 0, sizeof self);
        OK(gainfree_new(&self.theory));
        parts[part](&self);
        OK(gainfree_free(self.theory));
    }
    puts("all results are as expected");
    return EXIT_SUCCESS;
}

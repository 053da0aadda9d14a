/* Generated sequences of calls. Every result is copied when it is given, and compared with its copy after each later
 * call for as long as the header says that it lasts. .ci/c-example runs this under valgrind, which sees a read of one
 * that was freed. */

#include "../../examples/c/expect.h"

/* The results that end together. */
enum { MESSAGE, CONFLICT, ENTRIES, EXPLANATION, VALUE, RANGE, CLASSES, EQUALITIES, CASE, LEMMAS, JOINED, FACTS, MINIMAL,
       SUM, CLAUSES, APPLICATIONS, REPLIES, TEXT, KINDS };
enum { MOST_BLOCKS = 400, LITS = 8 };

typedef struct block {
    int kind;
    const void *start;
    void *copy;
    size_t size;
} block;

static block blocks[MOST_BLOCKS];
static size_t held, seen[KINDS];
static uint64_t state;
static gainfree_theory theory;
static gainfree_lit next_fresh;

static int below(int limit) {
    state = state * 6364136223846793005u + 1;
    return (int)((state >> 33) % (uint64_t)limit);
}

#define PICK(items) (items)[below(sizeof(items) / sizeof *(items))]

static void end(int kind) {
    for (size_t at = held; at-- > 0;) {
        if (blocks[at].kind != kind) continue;
        free(blocks[at].copy);
        blocks[at] = blocks[--held];
    }
}

/* A struct has padding, so of one only the first field is held. */
static void hold(int kind, const void *start, size_t size) {
    if (size == 0 || held == MOST_BLOCKS) return;
    const block made = {kind, start, memcpy(malloc(size), start, size), size};
    blocks[held++] = made;
    seen[kind]++;
}

static void hold_text(int kind, const char *text) { hold(kind, text, strlen(text) + 1); }

static void hold_terms(int kind, const gainfree_term *terms, size_t count) {
    for (size_t at = 0; at < count; at++) {
        hold(kind, &terms[at].var, sizeof(gainfree_var));
        hold_text(kind, terms[at].coefficient.text);
    }
}

static void hold_entries(int kind, const gainfree_entry *entries, size_t count) {
    for (size_t at = 0; at < count; at++) {
        hold(kind, &entries[at].lit, sizeof(gainfree_lit));
        hold_text(kind, entries[at].multiplier.text);
        hold_text(kind, entries[at].row.bound.text);
        hold_terms(kind, entries[at].row.terms, entries[at].row.count);
    }
}

/* Whether a call has succeeded. Unless it was refused, it ends the results of a kind. */
static int gave(int kind, gainfree_status status) {
    EXPECT(status != GAINFREE_ERROR_INTERNAL);
    if (status < 0 || status == GAINFREE_UNKNOWN) end(MESSAGE);
    if (status >= 0) end(kind);
    return status == GAINFREE_OK;
}

static gainfree_lit any_lit(void) { return (1 + below(LITS)) * (below(4) ? 1 : -1); }

static gainfree_lit fresh(void *context, const gainfree_constraint *atom) {
    (void)context, (void)atom;
    return ++next_fresh;
}

static const char *const ATOMS[] = {"(<= x y)", "(<= y x)", "(< x y)",  "(<= x 3)", "(>= y 5)",
                                    "(< x x)",  "(= x y)",  "(<= x 9)", "(<= z"};
static const char *const TERMS[] = {"x", "y", "(+ y 1)", "(* 2 x)", "3", "z"};
static const char *const SCRIPTS[] = {
    "(declare-const x Int) (declare-const y Int) (assert (or (<= x 1) (<= x 2)))",
    "(declare-const x Real) (declare-const y Int) (declare-fun f (Int) Real) (assert (< (f y) x))", "(assert"};

static void change(void) {
    const gainfree_lit *lits;
    const gainfree_application *calls;
    const gainfree_term y = {1, {1, 1, NULL}};
    const gainfree_sum other = {&y, 1, {0, 1, NULL}};
    gainfree_sum sum;
    gainfree_shared shared;
    gainfree_lit vars;
    size_t length, count;
    switch (below(24)) {
    case 0: gave(KINDS, gainfree_push(theory)); break;
    case 1: gave(KINDS, gainfree_pop(theory)); break;
    case 2: case 3: case 4: gave(KINDS, gainfree_backtrack(theory, (size_t)below(2))); break;
    case 5: case 6: case 7: gave(KINDS, gainfree_register_text(theory, any_lit(), PICK(ATOMS))); break;
    case 8: gave(KINDS, gainfree_register_both_text(theory, any_lit(), PICK(ATOMS))); break;
    case 9: case 10: case 11:
        if (!gave(SUM, gainfree_read_sum(theory, PICK(TERMS), &sum))) break;
        hold_terms(SUM, sum.terms, sum.count);
        hold_text(SUM, sum.constant.text);
        gave(KINDS, gainfree_share(theory, &sum, &shared));
        gave(KINDS, gainfree_register_equality(theory, any_lit(), &sum, &other));
        break;
    case 12:
        if (below(4)) break;
        if (gave(CLAUSES, gainfree_read_script(theory, PICK(SCRIPTS), &lits, &length, &vars)))
            hold(CLAUSES, lits, length * sizeof *lits);
        break;
    case 13:
        if (below(4)) break;
        if (!gave(CLAUSES,
                  gainfree_read_script_with_functions(theory, PICK(SCRIPTS), &lits, &length, &vars, &calls, &count)))
            break;
        end(APPLICATIONS);
        hold(CLAUSES, lits, length * sizeof *lits);
        for (size_t at = 0; at < count; at++) {
            hold_text(APPLICATIONS, calls[at].function);
            hold_text(APPLICATIONS, calls[at].sorts[0]);
            hold(APPLICATIONS, calls[at].sorts, sizeof(const char *));
            hold(APPLICATIONS, calls[at].args, calls[at].count * sizeof(gainfree_shared));
        }
        break;
    case 14: gave(KINDS, gainfree_add_opposites(theory)); break;
    case 15: gave(KINDS, below(8) ? gainfree_separate(theory) : gainfree_interrupt(theory)); break;
    default:
        gave(KINDS, gainfree_open_level(theory));
        gave(KINDS, gainfree_assign(theory, any_lit()));
    }
}

/* The calls that take a conflict clause or an explanation. */
static void examine(const gainfree_lit *clause, size_t length) {
    const gainfree_entry *entries;
    const gainfree_lit *lits;
    const char *text;
    size_t count;
    if (below(2) && gave(ENTRIES, gainfree_certify(theory, clause, length, &entries, &count)))
        hold_entries(ENTRIES, entries, count);
    if (below(2) && gave(CASE, gainfree_certify_equality(theory, clause, length, below(2), &entries, &count)))
        hold_entries(CASE, entries, count);
    if (below(2) && gave(MINIMAL, gainfree_minimize(theory, clause, length, &lits, &count)))
        hold(MINIMAL, lits, count * sizeof *lits);
    if (below(2) && gave(TEXT, gainfree_conflict_to_smtlib(theory, clause, length, &text))) hold_text(TEXT, text);
    if (below(2) && gave(LEMMAS, gainfree_lemmas(theory, clause, length, 0, fresh, NULL, &lits, &count)))
        hold(LEMMAS, lits, count * sizeof *lits);
}

static void check(void) {
    const gainfree_lit *clause;
    gainfree_lit lit;
    size_t length;
    const int kind = below(4);
    gave(CONFLICT, kind == 0   ? gainfree_final_check(theory)
                   : kind == 1 ? gainfree_final_check_or_split(theory, fresh, NULL)
                               : gainfree_check(theory));
    if (gave(KINDS, gainfree_conflict(theory, &clause, &length))) {
        hold(CONFLICT, clause, length * sizeof *clause);
        examine(clause, length);
    }
    OK(gainfree_next_propagation(theory, &lit));
    if (lit != 0 && gave(EXPLANATION, gainfree_explain(theory, lit, &clause, &length))) {
        hold(EXPLANATION, clause, length * sizeof *clause);
        examine(clause, length);
    }
}

static void query(void) {
    const gainfree_lit clause[] = {any_lit(), any_lit(), 0}, choice[] = {clause[0], 0, clause[1], 0, 0}, *lits;
    const gainfree_shared *oldest;
    const gainfree_equality *equalities;
    const char *text;
    gainfree_number value;
    gainfree_bound least, greatest;
    size_t count;
    switch (below(12)) {
    case 0: if (gave(KINDS, gainfree_message(theory, &text))) hold_text(MESSAGE, text); break;
    case 1: if (gave(VALUE, gainfree_value(theory, 0, &value))) hold_text(VALUE, value.text); break;
    case 2: if (gave(TEXT, gainfree_var_name(theory, 1, &text))) hold_text(TEXT, text); break;
    case 3: if (gave(TEXT, gainfree_lit_to_smtlib(theory, any_lit(), &text))) hold_text(TEXT, text); break;
    case 4: if (gave(TEXT, gainfree_model_to_smtlib(theory, NULL, 0, &text))) hold_text(TEXT, text); break;
    case 5: if (gave(TEXT, gainfree_evaluate(theory, PICK(TERMS), NULL, 0, &value))) hold_text(TEXT, value.text); break;
    case 6: if (gave(REPLIES, gainfree_execute(theory, "(echo \"a\")", &text))) hold_text(REPLIES, text); break;
    case 7:
        if (!gave(RANGE, gainfree_range(theory, 0, &least, &greatest))) break;
        hold_text(RANGE, least.value.text);
        hold_text(RANGE, greatest.value.text);
        break;
    case 8:
        if (gave(CLASSES, gainfree_equal_in_model(theory, &oldest, &count)))
            hold(CLASSES, oldest, count * sizeof *oldest);
        break;
    case 9:
        if (!gave(EQUALITIES, gainfree_implied_equalities(theory, &equalities, &count))) break;
        for (size_t at = 0; at < count; at++) {
            hold(EQUALITIES, &equalities[at].left, sizeof(gainfree_shared));
            hold(EQUALITIES, equalities[at].premises, equalities[at].count * sizeof(gainfree_lit));
        }
        break;
    case 10:
        if (gave(JOINED, gainfree_lemmas_for_choices(theory, choice, 5, fresh, NULL, &lits, &count)))
            hold(JOINED, lits, count * sizeof *lits);
        break;
    default:
        if (gave(FACTS, gainfree_implied_bounds(theory, clause, 3, fresh, NULL, &lits, &count)))
            hold(FACTS, lits, count * sizeof *lits);
    }
}

int main(void) {
    for (uint64_t seed = 0; seed < 60; seed++) {
        gainfree_var var;
        state = seed * 0x9e3779b97f4a7c15u;
        next_fresh = 100;
        OK(gainfree_new(&theory));
        OK(gainfree_declare_int(theory, "x", &var));
        OK(gainfree_declare_int(theory, "y", &var));
        for (int step = 0; step < 300; step++) {
            void (*const steps[])(void) = {change, change, check, query, query};
            PICK(steps)();
            for (size_t at = 0; at < held; at++)
                EXPECT(memcmp(blocks[at].start, blocks[at].copy, blocks[at].size) == 0);
        }
        for (int kind = 0; kind < KINDS; kind++) end(kind);
        OK(gainfree_free(theory));
    }
    /* Lemmas for a conflict take longer conflicts than these. */
    for (int kind = 0; kind < KINDS; kind++) EXPECT(kind == LEMMAS || seen[kind] > 0);
    puts("every result has lasted");
    return EXIT_SUCCESS;
}

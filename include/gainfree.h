/* The DPLL(T) theory plugin of gainfree, for C99 and C++11. docs/embedding.md has the protocol.
 *
 * Statuses. Every function returns one. After a negative status nothing was written through the result
 * pointers. Unless the status is GAINFREE_ERROR_INTERNAL or there is no such theory, the theory is as it was and
 * gainfree_message says more. No panic leaves the library. Running out of memory aborts the process.
 *
 * Ownership. The library copies its arguments and keeps no pointer to them. The arrays and strings that it
 * returns belong to the theory: do not change or free them. Each function says how long they last, and
 * gainfree_free ends them all. A pointer argument may be null only for an array of length 0; any other null
 * is refused, but for the `context` of a callback. A pointer that is not null must be valid.
 *
 * Threads. Any thread may call any function. Calls on one theory take turns, except gainfree_interrupt. */

#ifndef GAINFREE_H
#define GAINFREE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A handle. It is never 0 and never given out twice, so a freed one is refused. */
typedef uint64_t gainfree_theory;

/* An arithmetic variable. A theory numbers them from 0. */
typedef uint32_t gainfree_var;

/* A literal of the host, as in DIMACS: not 0, and at most 2^28 in size. Memory grows with the highest in use. */
typedef int32_t gainfree_lit;

/* Later releases may add negative values. */
typedef int32_t gainfree_status;
enum {
    GAINFREE_OK = 0,
    GAINFREE_CONFLICT = 1,              /* A check found a conflict: see gainfree_conflict. */
    GAINFREE_UNKNOWN = 2,               /* A check has no answer: see gainfree_message. */
    GAINFREE_SPLIT = 3,                 /* Only of gainfree_final_check_or_split: there is a new atom. */
    GAINFREE_ERROR_NULL = -1,           /* A pointer is null. */
    GAINFREE_ERROR_HANDLE = -2,         /* The handle is of no theory, or of a freed one. */
    GAINFREE_ERROR_LITERAL = -3,        /* The literal is 0 or too large. */
    GAINFREE_ERROR_VARIABLE = -4,       /* The variable is not of this theory, or its scope was popped. */
    GAINFREE_ERROR_NUMBER = -5,         /* A denominator is 0, or a text is no number or too long. */
    GAINFREE_ERROR_RELATION = -6,       /* The relation is none of the four. */
    GAINFREE_ERROR_CONTRADICTORY = -7,  /* The literal's negation is assigned. */
    GAINFREE_ERROR_LEVEL = -8,          /* The level is above the current one or below the innermost scope. */
    GAINFREE_ERROR_NO_SCOPE = -9,       /* There is no push to match a pop. */
    GAINFREE_ERROR_NOT_PROPAGATED = -10, /* The literal is no current propagation. */
    GAINFREE_ERROR_NO_MODEL = -11,      /* The assignment has not been checked and found consistent. */
    GAINFREE_ERROR_NO_CONFLICT = -12,   /* The last check found no conflict, or the clause is none. */
    GAINFREE_ERROR_NEEDS_ROUNDING = -13, /* The conflict needs rounding or a disequality: no multipliers. */
    GAINFREE_ERROR_LIMIT = -14,         /* 16,384 theories exist already. */
    GAINFREE_ERROR_INTERNAL = -15,      /* A fault in the library. The theory can only be freed. */
    GAINFREE_ERROR_INPUT = -16,         /* A text or a name is refused. The message starts with LINE:COLUMN. */
    GAINFREE_ERROR_REENTERED = -17,     /* The call was made from a callback. It leaves no message. */
    GAINFREE_ERROR_REGISTRATION = -18,  /* The literal cannot stand for this beside what it has. */
    GAINFREE_ERROR_GAVE_UP = -19,       /* Work other than a check was interrupted, or met a limit. */
    GAINFREE_ERROR_SHARED = -20         /* There is no such shared term, or its scope was popped. */
};

/* An exact number.
 *
 * As an argument it is `text` ("-7", "2.50", "1e-3", "-7/2"), or if that is null, the fraction.
 * As a result it has both, in lowest terms; if the fraction does not fit 64 bits, its two parts are 0. */
typedef struct gainfree_number {
    int64_t numerator;
    int64_t denominator;
    const char *text;
} gainfree_number;

typedef struct gainfree_term {
    gainfree_var var;
    gainfree_number coefficient;
} gainfree_term;

typedef int32_t gainfree_relation;
enum { GAINFREE_LE = 0, GAINFREE_LT = 1, GAINFREE_GE = 2, GAINFREE_GT = 3 };

/* The sum of the terms, which may repeat a variable, in a relation to the bound. */
typedef struct gainfree_constraint {
    const gainfree_term *terms;
    size_t count;
    gainfree_relation relation;
    gainfree_number bound;
} gainfree_constraint;

/* The sum of the terms, which may repeat a variable, and the constant. */
typedef struct gainfree_sum {
    const gainfree_term *terms;
    size_t count;
    gainfree_number constant;
} gainfree_sum;

/* One end of a variable's range. Some solution has an exact one, and solutions only approach a strict one. */
enum { GAINFREE_EXACT = 0, GAINFREE_STRICT = 1, GAINFREE_UNBOUNDED = 2 };
typedef struct gainfree_bound {
    int32_t kind;
    gainfree_number value; /* 0 if it is unbounded. */
} gainfree_bound;

/* A sum that another theory has too. A theory numbers them from 0. */
typedef uint32_t gainfree_shared;

/* Two shared terms that some true literals make equal. */
typedef struct gainfree_equality {
    gainfree_shared left, right;
    const gainfree_lit *premises;
    size_t count;
} gainfree_equality;

/* A term of a script that arithmetic does not know. A truth value is 0 or 1, and a value of an enumeration is its
 * position. A value of a declared sort or an array is any Int that stands for it, and a constant of such a sort is
 * listed as an application without arguments. */
typedef struct gainfree_application {
    const char *function;     /* A declared name, "select", "store", "(as const SORT)", or "/", "div" or "mod" by 0. */
    int32_t is_uninterpreted; /* 0 for an operation on arrays. Of any other, only congruence is known. */
    const char *const *sorts; /* Those of the `count` parameters, then that of the result. */
    const gainfree_shared *args;
    size_t count;
    gainfree_shared result;
} gainfree_application;

/* One row of a Farkas certificate. */
typedef struct gainfree_entry {
    gainfree_lit lit;           /* The literal that implies the row. The clause has its negation. */
    gainfree_number multiplier; /* A positive whole number. */
    gainfree_constraint row;    /* As it was used: with <= or <, and tightened if all variables are Int. */
} gainfree_entry;

/* Gives a literal for a new atom: an unassigned one that is registered for nothing or was given for the same
 * constraint before, or 0 for none. From then on it stands for the constraint, and its negation for the opposite. The
 * constraint lasts until the callback returns, which it has to do: no exception and no longjmp may leave it. It may
 * call no function here but gainfree_interrupt. */
typedef gainfree_lit (*gainfree_fresh)(void *context, const gainfree_constraint *atom);

/* Theories */

/* Makes a theory without variables, at level 0. The caller frees it with gainfree_free. */
gainfree_status gainfree_new(gainfree_theory *theory);

gainfree_status gainfree_free(gainfree_theory theory);

/* Why the latest failed call failed or the latest check was unknown, whichever came last; at first "".
 * The text lasts until the next such call. */
gainfree_status gainfree_message(gainfree_theory theory, const char **text);

/* Asks the running check, or at the latest the next final check, to stop with GAINFREE_UNKNOWN. It also stops
 * a check of gainfree_execute, and a long certification. It takes a lock, so it is not for signal handlers. */
gainfree_status gainfree_interrupt(gainfree_theory theory);

/* Variables and atoms. They may be added at any level, and outlast backtracking. */

gainfree_status gainfree_int_var(gainfree_theory theory, gainfree_var *var);

gainfree_status gainfree_real_var(gainfree_theory theory, gainfree_var *var);

/* The literal implies the constraint. Its negation implies nothing by this. */
gainfree_status gainfree_register(gainfree_theory theory, gainfree_lit lit,
                                  const gainfree_constraint *constraint);

/* The literal implies the constraint, and its negation implies the opposite. A second call for the literal is refused
 * if one polarity could then never hold, as with the halves of an equation: that has gainfree_register_equality. */
gainfree_status gainfree_register_both(gainfree_theory theory, gainfree_lit lit,
                                       const gainfree_constraint *constraint);

/* The literal is true exactly if the sums are equal. It can stand for nothing else. It is propagated in both
 * polarities. While it is false, a final check may split on it. */
gainfree_status gainfree_register_equality(gainfree_theory theory, gainfree_lit lit, const gainfree_sum *left,
                                           const gainfree_sum *right);

/* Facts */

/* Adds a row that holds until the current scope is popped, with no literal. Facts are numbered from 0, and a pop frees
 * the numbers of its scope. Conflicts, explanations and lemmas take the facts as given, so a conflict clause can be
 * empty. A host that pops a scope with facts has to drop all that it has learned since the push. */
gainfree_status gainfree_assert(gainfree_theory theory, const gainfree_constraint *constraint, size_t *fact);

/* The facts that the last conflict takes beside its clause, oldest first. They last until the next such call. */
gainfree_status gainfree_conflict_facts(gainfree_theory theory, const size_t **facts, size_t *count);

/* Like gainfree_certify, for a clause that may rest on facts. Where entries[i].lit is 0, the row is the fact facts[i].
 * Both arrays last until the next such call. */
gainfree_status gainfree_certify_with_facts(gainfree_theory theory, const gainfree_lit *clause, size_t length,
                                            const gainfree_entry **entries, const size_t **facts, size_t *count);

/* Assignments, levels and scopes */

/* Makes a literal true at the current level. It need not be registered, and may be true already. */
gainfree_status gainfree_assign(gainfree_theory theory, gainfree_lit lit);

gainfree_status gainfree_level(gainfree_theory theory, size_t *level);

gainfree_status gainfree_open_level(gainfree_theory theory);

/* Takes back the assignments and propagations of all levels above this one. */
gainfree_status gainfree_backtrack(gainfree_theory theory, size_t level);

/* Opens a scope, with a level of its own below which the host cannot backtrack. */
gainfree_status gainfree_push(gainfree_theory theory);

/* Returns to the level before the matching push, and forgets the variables, names, atoms and shared terms
 * made since. */
gainfree_status gainfree_pop(gainfree_theory theory);

/* Checks. Both return GAINFREE_OK for a consistent assignment, GAINFREE_CONFLICT or GAINFREE_UNKNOWN. */

/* Checks the assigned literals over the reals. */
gainfree_status gainfree_check(gainfree_theory theory);

/* Checks the assigned literals completely. */
gainfree_status gainfree_final_check(gainfree_theory theory);

/* The clause of the last check's conflict, all of whose literals were false. It lasts until the next check. */
gainfree_status gainfree_conflict(gainfree_theory theory, const gainfree_lit **clause, size_t *length);

/* The rows behind a conflict clause or an explanation, with multipliers under which they sum to 0 <= negative
 * or 0 < 0. The entries, their terms and their texts last until the next gainfree_certify. */
gainfree_status gainfree_certify(gainfree_theory theory, const gainfree_lit *clause, size_t length,
                                 const gainfree_entry **entries, size_t *count);

/* Propagations, phases and values */

/* The next unassigned literal that the checked literals imply, or 0. The host may assign it or ignore it. */
gainfree_status gainfree_next_propagation(gainfree_theory theory, gainfree_lit *lit);

/* The clause that implied a propagated literal: that literal first, then the negations of literals assigned
 * before it was found. Ask for it at any time until backtracking below the level of the check that found it.
 * The array lasts until the next gainfree_explain. */
gainfree_status gainfree_explain(gainfree_theory theory, gainfree_lit lit, const gainfree_lit **clause,
                                 size_t *length);

/* Which of `lit` and `-lit` suits the current values, or 0 if neither is registered. */
gainfree_status gainfree_suggest_phase(gainfree_theory theory, gainfree_lit lit, gainfree_lit *phase);

/* A variable's value after a consistent check. After a final check the values are a model; after another they
 * hold over the reals. The text lasts until the next gainfree_value. */
gainfree_status gainfree_value(gainfree_theory theory, gainfree_var var, gainfree_number *value);

/* After a consistent check, how small and how large the true literals let a variable be over the reals. The texts last
 * until the next gainfree_range. */
gainfree_status gainfree_range(gainfree_theory theory, gainfree_var var, gainfree_bound *least,
                               gainfree_bound *greatest);

/* Other theories. The calls that read or change the values need a consistent check. */

/* Declares a sum as shared with another theory. */
gainfree_status gainfree_share(gainfree_theory theory, const gainfree_sum *sum, gainfree_shared *shared);

/* gainfree_register_equality for two shared terms. */
gainfree_status gainfree_register_shared_equality(gainfree_theory theory, gainfree_lit lit, gainfree_shared left,
                                                  gainfree_shared right);

/* Changes the values, so that shared terms which have room get different ones. They stay a model. */
gainfree_status gainfree_separate(gainfree_theory theory);

/* For each shared term, the oldest one that has the same value. The array lasts until the next
 * gainfree_equal_in_model. */
gainfree_status gainfree_equal_in_model(gainfree_theory theory, const gainfree_shared **oldest, size_t *count);

/* Equalities that connect all shared terms which the true literals make equal over the reals. It separates first. They
 * and their premises last until the next gainfree_implied_equalities. */
gainfree_status gainfree_implied_equalities(gainfree_theory theory, const gainfree_equality **equalities,
                                            size_t *count);

/* For a clause which says that some literals imply an equality, the rows that refute that its left side is less than
 * its right one, or with `greater` not 0, that it is greater. They are as those of gainfree_certify, and last until the
 * next gainfree_certify_equality. */
gainfree_status gainfree_certify_equality(gainfree_theory theory, const gainfree_lit *clause, size_t length,
                                          int32_t greater, const gainfree_entry **entries, size_t *count);

/* What a host may opt into */

/* Like gainfree_final_check, but leaves the search for whole values, and among the cases of false equalities, to the
 * host. GAINFREE_SPLIT says that the literal from `fresh` is one branch of a split. The host assigns it before it asks
 * again, and best tries its negation first.
 * If `fresh` gives no such literal, the theory searches by itself, under its budget. */
gainfree_status gainfree_final_check_or_split(gainfree_theory theory, gainfree_fresh fresh, void *context);

/* Valid clauses over new atoms that imply a conflict clause and rule out many like it; mostly there are none. Call it
 * before backtracking from the conflict. The literals up to level `base` count as given. Each clause starts with what
 * it concludes and ends with a 0, and `lemmas_length` counts all numbers. They last until the next gainfree_lemmas. */
gainfree_status gainfree_lemmas(gainfree_theory theory, const gainfree_lit *conflict, size_t length, size_t base,
                                gainfree_fresh fresh, void *context, const gainfree_lit **lemmas,
                                size_t *lemmas_length);

/* Valid clauses over new atoms, which lead to the bounds that hold whichever case of each choice does. A choice is a
 * clause of the host, and a case is one of its literals with those that it implies. A 0 ends each case, and another
 * each choice. The literals that are true now count as given. The result is as for gainfree_lemmas, and lasts until
 * the next gainfree_lemmas_for_choices. */
gainfree_status gainfree_lemmas_for_choices(gainfree_theory theory, const gainfree_lit *choices, size_t length,
                                            gainfree_fresh fresh, void *context, const gainfree_lit **lemmas,
                                            size_t *lemmas_length);

/* Literals of new atoms that hold in every model of the host's clauses, each ended by a 0, in which the literals that
 * are true now hold. The host calls it once a search has proved hard, with no decision made, and adds each as a unit
 * clause. The array lasts until the next gainfree_implied_bounds. */
gainfree_status gainfree_implied_bounds(gainfree_theory theory, const gainfree_lit *clauses, size_t length,
                                        gainfree_fresh fresh, void *context, const gainfree_lit **facts, size_t *count);

/* Declares that each literal registered so far is equivalent to its constraint, if it has just one and its negation
 * has none. The theory then lets the negation imply the opposite, where that makes no row harder. */
gainfree_status gainfree_add_opposites(gainfree_theory theory);

/* A conflict clause or an explanation without the literals that it does not need, in the same order. The array lasts
 * until the next gainfree_minimize. */
gainfree_status gainfree_minimize(gainfree_theory theory, const gainfree_lit *clause, size_t length,
                                  const gainfree_lit **minimal, size_t *minimal_length);

/* SMT-LIB in. Texts are UTF-8, and names are given without bars. */

gainfree_status gainfree_declare_int(gainfree_theory theory, const char *name, gainfree_var *var);

gainfree_status gainfree_declare_real(gainfree_theory theory, const char *name, gainfree_var *var);

/* The variable with a name; GAINFREE_ERROR_VARIABLE if there is none. */
gainfree_status gainfree_find_var(gainfree_theory theory, const char *name, gainfree_var *var);

/* The literal implies an inequality such as "(<= x (+ (* 2 y) 1))", an equation, or a conjunction of those. */
gainfree_status gainfree_register_text(gainfree_theory theory, gainfree_lit lit, const char *text);

/* The literal implies one inequality, and its negation implies the opposite. */
gainfree_status gainfree_register_both_text(gainfree_theory theory, gainfree_lit lit, const char *text);

/* The sum of a linear term such as "(+ x (* 2 y) 1)". Its terms and texts last until the next gainfree_read_sum. */
gainfree_status gainfree_read_sum(gainfree_theory theory, const char *text, gainfree_sum *sum);

/* Replaces all that the theory has with the names and atoms of a script of at most one check, at level 0. The host
 * gets the clauses, each ended by a 0, with `length` numbers in all. They last until the next gainfree_read_script.
 * They and the atoms use the Boolean variables up to `vars`. The host may call gainfree_add_opposites. A faulty command
 * or an unsupported assertion is refused, so the clauses and the theory have a model exactly if the script has one. */
gainfree_status gainfree_read_script(gainfree_theory theory, const char *script, const gainfree_lit **clauses,
                                     size_t *length, gainfree_lit *vars);

/* The same for a script that may have functions, declared sorts and arrays, which the host's own theory decides. It
 * counts as a call of gainfree_read_script. The applications, with all that they point to, last until the next
 * gainfree_read_script_with_functions. */
gainfree_status gainfree_read_script_with_functions(gainfree_theory theory, const char *script,
                                                    const gainfree_lit **clauses, size_t *length, gainfree_lit *vars,
                                                    const gainfree_application **applications, size_t *count);

/* Runs whole SMT-LIB commands in the library's own solver, and gives their replies, errors among them. The texts of all
 * calls on a handle are one script, which shares nothing with its theory. The replies last until the next
 * gainfree_execute. */
gainfree_status gainfree_execute(gainfree_theory theory, const char *commands, const char **replies);

/* SMT-LIB out. Each `text` lasts until the next call of any of these functions. Values need a consistent check, as
 * gainfree_value does; `lits` are the host's true literals, which only the Bool constants of a script need. */

/* The name of a variable; GAINFREE_ERROR_VARIABLE if it has none. */
gainfree_status gainfree_var_name(gainfree_theory theory, gainfree_var var, const char **text);

/* The formula that a literal of the script stands for; GAINFREE_ERROR_LITERAL for any other literal. */
gainfree_status gainfree_lit_to_smtlib(gainfree_theory theory, gainfree_lit lit, const char **text);

/* An unsat script that asserts the rows behind a conflict clause or an explanation, with multipliers in comments. */
gainfree_status gainfree_conflict_to_smtlib(gainfree_theory theory, const gainfree_lit *clause, size_t length,
                                            const char **text);

/* The values of all named constants, as (get-model) gives them. */
gainfree_status gainfree_model_to_smtlib(gainfree_theory theory, const gainfree_lit *lits, size_t length,
                                         const char **text);

/* The value of any term. That of a formula is 1 or 0. Its text lasts as the others here do. */
gainfree_status gainfree_evaluate(gainfree_theory theory, const char *term, const gainfree_lit *lits, size_t length,
                                  gainfree_number *value);

#ifdef __cplusplus
}
#endif

#endif

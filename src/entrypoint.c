// What Rust cannot do for itself: be found by R, and meet R's long jumps without being unwound.

#include <setjmp.h>
#include <stdint.h>

#include <R_ext/Rdynload.h>
#include <R_ext/Utils.h>
#include <Rinternals.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

void R_init_sparserv_extendr(DllInfo *dll);
void register_extendr_panic_hook(void);

// Holds the jump that an interrupt, a time limit or a lack of memory started,
// until Rust has returned.
static SEXP pending_jump;

void R_init_sparserv(DllInfo *dll) {
  pending_jump = R_MakeUnwindCont();
  R_PreserveObject(pending_jump);
  register_extendr_panic_hook();
  R_init_sparserv_extendr(dll);
}

static SEXP check_interrupt(void *unused) {
  R_CheckUserInterrupt();
  return R_NilValue;
}

static void hold_jump(void *back, Rboolean jumping) {
  if (jumping) longjmp(*(jmp_buf *) back, 1);
}

// The result of `work`, or a null pointer if R wants to leave. The caller must then clean up, and
// call sparserv_resume_jump().
static SEXP without_jump(SEXP (*work)(void *), void *data) {
  jmp_buf back;
  if (setjmp(back)) return NULL;
  return R_UnwindProtect(work, data, hold_jump, &back, pending_jump);
}

int sparserv_interrupted(void) {
  return without_jump(check_interrupt, NULL) == NULL;
}

struct report {
  SEXP function;
  double share;
};

static SEXP show(void *data) {
  struct report *report = data;
  SEXP call = PROTECT(Rf_lang2(report->function, PROTECT(Rf_ScalarReal(report->share))));
  Rf_eval(call, R_BaseEnv);
  UNPROTECT(2);
  return R_NilValue;
}

// Calls an R function with one number. The result is 0 if R wants to leave.
int sparserv_show(SEXP function, double share) {
  struct report report = {function, share};
  return without_jump(show, &report) != NULL;
}

void sparserv_resume_jump(void) {
  R_ContinueUnwind(pending_jump);
}

struct request {
  SEXPTYPE type;
  R_xlen_t length;
};

static SEXP allocate(void *data) {
  struct request *request = data;
  return Rf_allocVector(request->type, request->length);
}

static SEXP refuse(SEXP condition, void *unused) {
  return R_NilValue;
}

// Page faults cost more than the arithmetic that fills a large result, and huge pages avoid most.
static void ask_for_huge_pages(SEXP result) {
#ifdef MADV_HUGEPAGE
  const uintptr_t page = (uintptr_t) 1 << 21;
  uintptr_t start = ((uintptr_t) REAL(result) + page - 1) & ~(page - 1);
  uintptr_t end = (uintptr_t) (REAL(result) + XLENGTH(result)) & ~(page - 1);
  if (end > start + 4 * page) madvise((void *) start, end - start, MADV_HUGEPAGE);
#endif
}

struct attempt {
  SEXP (*work)(void *);
  void *data;
};

static SEXP catch_error(void *data) {
  struct attempt *attempt = data;
  return R_tryCatchError(attempt->work, attempt->data, refuse, NULL);
}

// As without_jump(), but an error, which can only be a lack of memory, gives R's NULL.
static SEXP without_error(SEXP (*work)(void *), void *data) {
  struct attempt attempt = {work, data};
  return without_jump(catch_error, &attempt);
}

// An uninitialised vector whose elements have 8, 4 or 1 bytes, or a list if `width` is 0. The other
// results are those of without_error(). Catching an error costs more than a small allocation does,
// so then it is only held back.
SEXP sparserv_allocate(int width, R_xlen_t length) {
  SEXPTYPE type = width == 8 ? REALSXP : width == 4 ? INTSXP : width == 1 ? RAWSXP : VECSXP;
  struct request request = {type, length};
  if (length < 65536) return without_jump(allocate, &request);
  SEXP result = without_error(allocate, &request);
  if (result && TYPEOF(result) == REALSXP) ask_for_huge_pages(result);
  return result;
}

static SEXP expand(void *x) {
  return DATAPTR_RO(x) ? x : R_NilValue;
}

// R writes out a vector such as 1:n when its elements are first asked for. This has it do so now.
// The result is `x`, or that of a failure as in sparserv_allocate().
SEXP sparserv_expand(SEXP x) {
  if (DATAPTR_OR_NULL(x)) return x;
  return XLENGTH(x) < 65536 ? without_jump(expand, x) : without_error(expand, x);
}

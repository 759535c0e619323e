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

// Holds the jump that an interrupt or a time limit started, until Rust has returned.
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

// Returns 1 if R wants to leave. The caller must clean up, then call sparserv_resume_jump().
int sparserv_interrupted(void) {
  jmp_buf back;
  if (setjmp(back)) return 1;
  R_UnwindProtect(check_interrupt, NULL, hold_jump, &back, pending_jump);
  return 0;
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

// An uninitialised double or integer vector, or NULL if R has no memory for it.
SEXP sparserv_allocate(int is_double, R_xlen_t length) {
  struct request request = {is_double ? REALSXP : INTSXP, length};
  // Catching an error costs more than a small allocation does.
  if (length < 65536) return allocate(&request);
  SEXP result = R_tryCatchError(allocate, &request, refuse, NULL);
  if (TYPEOF(result) == REALSXP) ask_for_huge_pages(result);
  return result;
}

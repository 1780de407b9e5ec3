/* The library's exported functions. Each guards a call to its managed namesake with the two things that managed
 * code cannot do for itself: to find out whether the processor can run it, and to set the floating-point mode. This
 * file is therefore compiled for the oldest processors. */
#include "bayesclosure.h"

#ifdef __x86_64__
#include <xmmintrin.h>

#if __has_include(<sys/platform/x86.h>)
#include <sys/platform/x86.h>
/* glibc's answer also heeds the features that GLIBC_TUNABLES turns off. */
#define HAS(glibc_name, compiler_name) CPU_FEATURE_ACTIVE(glibc_name)
#else
#define HAS(glibc_name, compiler_name) (__builtin_cpu_init(), __builtin_cpu_supports(compiler_name))
#endif

static int processor_level(void)
{
    if (!(HAS(SSE4_2, "sse4.2") && HAS(POPCNT, "popcnt"))) return 1;
    if (!(HAS(AVX2, "avx2") && HAS(FMA, "fma") && HAS(BMI1, "bmi") && HAS(BMI2, "bmi2"))) return 2;
    if (!(HAS(AVX512F, "avx512f") && HAS(AVX512BW, "avx512bw") && HAS(AVX512CD, "avx512cd")
          && HAS(AVX512DQ, "avx512dq") && HAS(AVX512VL, "avx512vl"))) return 3;
    return 4;
}

/* Why this processor cannot run the library, or null. */
static const char *refusal;

/* The priority puts it before the constructors of the runtime. */
__attribute__((constructor(101))) static void check_processor(void)
{
#define NEEDS(what) "This build of libbayesclosure needs a processor with " what ", which this one lacks. "
    static const char *const refusals[] = {
        [2] = NEEDS("SSE4.2 and POPCNT (x86-64-v2)") "Run it on a newer one.",
        [3] = NEEDS("AVX2, FMA and BMI2 (x86-64-v3)") "Build it with `build.sh 2`, or run it on a newer one.",
        [4] = NEEDS("AVX-512 (x86-64-v4)") "Build it with `build.sh 3`, or run it on a newer one.",
    };
    refusal = processor_level() < PROCESSOR_LEVEL ? refusals[PROCESSOR_LEVEL] : NULL;
}

/* Hosts often trap invalid operations or flush tiny numbers to zero. A trap would end the process, and flushing would
 * change the result. Writing the register is slow, so a host in the default mode is spared it. */
enum { DEFAULT_MODE = 0x1F80, STATUS_FLAGS = 0x3F };

static unsigned enter(void)
{
    unsigned host = _mm_getcsr();
    if ((host & ~STATUS_FLAGS) != DEFAULT_MODE) _mm_setcsr(DEFAULT_MODE | (host & STATUS_FLAGS));
    return host;
}

static void leave(unsigned host)
{
    if ((host & ~STATUS_FLAGS) != DEFAULT_MODE) _mm_setcsr(host);
}
#else
static const char *const refusal = NULL;
static unsigned enter(void) { return 0; }
static void leave(unsigned host) { (void)host; }
#endif

#define GATE(type, name, refused, parameters, ...) \
    type managed_##name parameters;                \
    type bayesclosure_##name parameters            \
    {                                              \
        if (refusal) return refused;               \
        unsigned host = enter();                   \
        type result = managed_##name(__VA_ARGS__); \
        leave(host);                               \
        return result;                             \
    }
#define TEXT(name) GATE(const char *, name, refusal, (void), )
#define STATUS(name, ...) GATE(int, name, BAYESCLOSURE_OLD_PROCESSOR, __VA_ARGS__)

/* A handle that is not made must read as none, also where the managed code cannot run. */
#define CREATING(name, made, parameters, ...) \
    GATE(int, name, ((void)(made && (made->id = 0)), BAYESCLOSURE_OLD_PROCESSOR), parameters, __VA_ARGS__)

typedef bayesclosure_model Model;
typedef bayesclosure_member Member;

TEXT(version)
TEXT(last_error)
CREATING(model_load, model, (const char *path, Model *model), path, model)
STATUS(model_count, (Model model, int list, size_t *count), model, list, count)
STATUS(model_name, (Model model, int list, size_t index, const char **name), model, list, index, name)
STATUS(model_step, (Model model, double *step), model, step)
STATUS(model_history_length, (Model model, size_t *length), model, length)
STATUS(model_free, (Model model), model)
CREATING(member_create, member, (Model model, int64_t seed, double time, Member *member), model, seed, time, member)
STATUS(member_parameters, (Member member, double *values, size_t count), member, values, count)
STATUS(member_advance,
       (Member member, const double *state, size_t state_count, double *tendency, size_t tendency_count,
        const double *inputs, size_t input_count),
       member, state, state_count, tendency, tendency_count, inputs, input_count)
STATUS(member_state_size, (Member member, size_t *size), member, size)
STATUS(member_save, (Member member, void *buffer, size_t size), member, buffer, size)
STATUS(member_restore, (Member member, const void *buffer, size_t size), member, buffer, size)
STATUS(member_free, (Member member), member)

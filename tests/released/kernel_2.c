/* A kernel of interface 2, as any release may have compiled it. It includes no header of today's,
 * so it fails if the library comes to expect another layout.
 *
 * It is ε = -a n without spin, and it holds the energy alone. Give -DNAME and -DVERSION.
 */
enum { BLOCK = 48, ROW_RHO = 0, ROW_LIVE = 11, FIRST_OWN_ROW = 15 };
enum { JOB_DERIVATIVES, JOB_PREPARE = 3, JOB_OF_A_LATER_RELEASE = 40 };

struct lookahead {
    int count;
    const double *const *pieces;
};

static void prepare(double *rows, const double *parameters, int count, struct lookahead ahead)
{
    rows[FIRST_OWN_ROW * BLOCK] = -parameters[0];
}

static void energy(double *rows, const double *uniforms, int count, struct lookahead ahead)
{
    for (int i = 0; i < count; i++)
        rows[FIRST_OWN_ROW * BLOCK + i] = uniforms[0] * rows[ROW_RHO * BLOCK + i];
}

static const struct result {
    int field, component, row, mask;
    double factor;
} RESULT = {0, 0, FIRST_OWN_ROW, ROW_LIVE, 1};

static const struct routine {
    int spin, job, order;
    void (*run)(double *, const double *, int, struct lookahead);
    int row_count, result_count;
    const struct result *results;
    void *pipeline;
    int depth, span;
} ROUTINES[] = {
    {1, JOB_PREPARE, 0, prepare, FIRST_OWN_ROW + 1, 1, &RESULT},
    {2, JOB_PREPARE, 0, prepare, FIRST_OWN_ROW + 1, 1, &RESULT},
    {1, JOB_DERIVATIVES, 0, energy, FIRST_OWN_ROW + 1, 1, &RESULT},
    {1, JOB_DERIVATIVES, 9, energy, FIRST_OWN_ROW + 1, 1, &RESULT},
    {1, JOB_OF_A_LATER_RELEASE, 0, energy, FIRST_OWN_ROW + 1, 1, &RESULT},
};

const struct {
    int version, variable_count, field_count;
    struct {
        const char *name, *aliases, *kind, *description, *reference;
        double yukawa_alpha;
        int inputs, parameter_count;
        const char *const *parameter_names;
        const double *parameter_defaults;
    } info;
    const int *widths[2];
    int routine_count;
    const struct routine *routines;
} acii_xc_compiled_kernel = {
    VERSION, 7, 330,
    {NAME, "", "x", "", "", 0, 1, 1, (const char *const[]){"a"}, (const double[]){2}},
    {(const int[7]){1}, (const int[7]){2}},
    sizeof ROUTINES / sizeof *ROUTINES, ROUTINES,
};

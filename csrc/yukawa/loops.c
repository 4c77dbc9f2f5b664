#include "yukawa/loops.h"

#include "base/cpu.h"

int acii_xc_yukawa_choose_loops(acii_xc_yukawa_loops *loops, acii_xc_error *error)
{
    static loop_filler *const streams[ISA_COUNT] = FOR_EACH_ISA(acii_xc_yukawa_fill_streams);
    static loop_filler *const expansion[ISA_COUNT] = FOR_EACH_ISA(acii_xc_yukawa_fill_expansion);
    int isa;
    const int code = acii_xc_choose_isa(&isa, error);
    if (code == ACII_XC_OK) {
        streams[isa](loops);
        expansion[isa](loops);
    }
    return code;
}

(* name: gga_c_hpc_acsc
   A variant of ACSC, as an example: ISI at each point, between PBE's GL2 and the hPC model. *)
$include "gga_x_pbe.mpl"
$include "gga_gl2_pbe.mpl"
$include "gga_winf_hpc.mpl"
$include "gga_wprime_hpc.mpl"
$include "acsc.mpl"

beyond_exchange := point -> hpc_winf(point) - pbe_exchange(point):
prefactor := uniform_exchange:
zk := point -> acsc(pbe_gl2, beyond_exchange, hpc_wprime, local_winf,
                    p0 = 0 and point:-sigma = 0, point):

! Prints the references of functional 993, as Quantum ESPRESSO prints those of Libxc's.
program references
  use xc_f03_lib_m
  implicit none
  type(xc_f03_func_t) :: functional
  type(xc_f03_func_reference_t) :: reference
  integer :: place

  call xc_f03_func_init(functional, 993, XC_POLARIZED)
  place = 0
  do while (place >= 0)
    reference = xc_f03_func_info_get_references(xc_f03_func_get_info(functional), place)
    print '(a)', trim(xc_f03_func_reference_get_ref(reference))
  end do
  call xc_f03_func_end(functional)
end program

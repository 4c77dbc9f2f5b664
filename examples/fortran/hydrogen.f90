! The hydrogen atom's exchange-correlation energy, from Fortran.
!
!     gfortran "$(acii-xc config --fortran-source)" hydrogen.f90 $(acii-xc config --libs) -o hydrogen
!     ./hydrogen [NAME]
program hydrogen
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit
  use acii_xc
  implicit none
  integer, parameter :: points = 2000
  real(dp), parameter :: pi = acos(-1.0_dp), step = 0.008_dp
  real(dp) :: r(points), rho(2, points), sigma(3, points), tau(2, points)
  real(dp) :: zk(points), vrho(2, points), vsigma(3, points), vtau(2, points)
  character(len=80) :: name = 'TPSS-ACSC'
  type(acii_xc_functional) :: functional
  type(acii_xc_error) :: error
  integer :: i

  ! One electron, spin up, on a logarithmic grid.
  r = [(1e-5_dp*exp(step*i), i=0, points - 1)]
  rho = 0
  sigma = 0
  tau = 0
  rho(1, :) = exp(-2*r)/pi
  sigma(1, :) = 4*rho(1, :)**2
  tau(1, :) = rho(1, :)/2

  if (command_argument_count() > 0) call get_command_argument(1, name)
  call acii_xc_create(functional, name, ACII_XC_POLARIZED, error)
  if (error%code == ACII_XC_OK) call acii_xc_compute(functional, points, error, rho, sigma, tau, &
                                                     zk=zk, vrho=vrho, vsigma=vsigma, vtau=vtau)
  call acii_xc_destroy(functional)
  if (error%code /= ACII_XC_OK) then
    write (error_unit, '(a, i0, 2a)') 'error ', error%code, ': ', trim(error%message)
    stop 1
  end if

  print '(a, 1x, f15.12)', trim(name), sum(4*pi*r**3*step*rho(1, :)*zk)
end program

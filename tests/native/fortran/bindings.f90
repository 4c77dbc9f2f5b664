! Calls all of the module. Reads inputs.bin, writes outputs.bin, and prints what is not a number.
program bindings
  use, intrinsic :: iso_c_binding, only: dp => c_double, c_loc
  use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_quiet_nan
  use acii_xc
  implicit none
  integer, parameter :: points = 200
  real(dp), target :: rho(2, points), sigma(3, points), tau(2, points), y(2, points), eta(2, points)
  real(dp) :: lapl(2, points)
  real(dp), target, save :: o(12*points, 26)
  real(dp) :: spaced(2*points)
  type(acii_xc_functional) :: f, pair(2)
  type(acii_xc_inputs) :: inputs
  type(acii_xc_outputs) :: outputs(2)
  type(acii_xc_error) :: error
  integer :: unit, k, spin

  open (newunit=unit, file='inputs.bin', access='stream', action='read')
  read (unit) rho, sigma, tau, y, eta
  lapl = tau/2 - rho/2
  close (unit)
  open (newunit=unit, file='outputs.bin', access='stream', action='write')

  do k = 1, acii_xc_kernel_count()
    print '(a)', trim(acii_xc_kernel_name(k))
    do spin = ACII_XC_UNPOLARIZED, ACII_XC_POLARIZED
      call acii_xc_create(f, acii_xc_kernel_name(k), spin, error); call check()
      o = 0
      call acii_xc_compute(f, points, error, rho, sigma, tau, y, eta, o(:, 1), o(:, 2), o(:, 3), &
        o(:, 4), o(:, 5), o(:, 6), o(:, 7), o(:, 8), o(:, 9), o(:, 10), o(:, 11), o(:, 12), o(:, 13), &
        o(:, 14), o(:, 15), o(:, 16), o(:, 17), o(:, 18), o(:, 19), o(:, 20), o(:, 21))
      if (acii_xc_input_width(f, ACII_XC_LAPL) > 0) then
        if (error%code /= ACII_XC_BAD_ARGUMENT) error stop
        call acii_xc_compute(f, points, error, rho, sigma, zk=o(:, 1), vrho=o(:, 2), vsigma=o(:, 3), &
          v2rho2=o(:, 7), v2rhosigma=o(:, 8), v2sigma2=o(:, 12), lapl=lapl, vlapl=o(:, 22), &
          v2rholapl=o(:, 23), v2sigmalapl=o(:, 24), v2lapl2=o(:, 25), v2lapltau=o(:, 26))
      end if
      call check()
      write (unit) o
      call acii_xc_destroy(f)
    end do
  end do

  call acii_xc_create(pair(1), '', ACII_XC_POLARIZED, error); call check()
  call acii_xc_add_term(pair(1), 0.75_dp, ' GGA_X_PBE  ', error); call check()
  call acii_xc_add_term(pair(1), 1.0_dp, 'gga_c_pbe', error); call check()
  call acii_xc_set_parameter(pair(1), 'kappa', 1.245_dp, error); call check()
  call acii_xc_create(pair(2), 'mgga_c_tpss', ACII_XC_POLARIZED, error); call check()
  do k = 1, 2
    call acii_xc_set_dens_threshold(pair(k), 1e-3_dp, error); call check()
  end do
  inputs = acii_xc_inputs(c_loc(rho), c_loc(sigma), c_loc(tau))
  outputs(1)%v3rhosigma2 = c_loc(o(1, 1))
  outputs(2)%v3tau3 = c_loc(o(1, 2))
  o = 0
  call acii_xc_compute_many(pair, points, 3, inputs, outputs, error, threads=2); call check()
  call acii_xc_compute_parameter_derivative(pair(1), 'mu', points, inputs, o(:, 3), error); call check()
  call acii_xc_compute_prefactor(pair(1), points, inputs, o(:, 4), error); call check()
  call acii_xc_compute(pair(1), points, error, rho, sigma, zk=spaced(::2)); call check()
  o(:points, 5) = spaced(::2)
  call acii_xc_evaluate(pair(1), points, [acii_xc_array('sigma', c_loc(sigma)), acii_xc_array('rho', c_loc(rho))], &
                        [acii_xc_array('v3rho3', c_loc(o(1, 6)))], error); call check()
  write (unit) o
  close (unit)
  print '(a, 2(1x, i0))', trim(acii_xc_isa(pair(1))), acii_xc_input_width(pair(1), ACII_XC_SIGMA), &
    acii_xc_input_width(pair(1), ACII_XC_TAU)
  print '(a, 1x, i0)', trim(acii_xc_version()), acii_xc_array_width(pair(1), 'v3rhosigma2 ')

  call acii_xc_evaluate(pair(1), points, [acii_xc_array('roh', c_loc(rho))], [acii_xc_array ::], error); call show()
  call acii_xc_create(f, 'gga_x_pbee', ACII_XC_POLARIZED, error); call show()
  call acii_xc_compute(f, points, error, rho); call show()
  call acii_xc_create(f, 'lda_x', 3, error); call show()
  call acii_xc_set_parameter(pair(1), 'nu', 1.0_dp, error); call show()
  call acii_xc_compute(pair(1), points, error, rho, zk=o); call show()
  call acii_xc_compute(pair(1), -1, error, rho, sigma, zk=o); call show()
  call acii_xc_compute_many(pair, points, 1, inputs, outputs(:1), error); call show()
  sigma(2, 3) = ieee_value(1.0_dp, ieee_quiet_nan)
  call acii_xc_compute(pair(1), points, error, rho, sigma, zk=o); call show()
  print '(i0, 1x, i0)', error%variable, error%index
  do k = 1, 2
    call acii_xc_destroy(pair(k))
    call acii_xc_destroy(pair(k))
  end do

contains

  subroutine check()
    if (error%code == ACII_XC_OK) return
    call show()
    error stop
  end subroutine

  subroutine show()
    print '(i0, 1x, a)', error%code, trim(error%message)
  end subroutine
end program

! MPI ranks share out a grid, and their OpenMP threads share one functional.
! Reads inputs.bin and writes outputs.bin. Prints the numbers of ranks and threads.
program parallel
  use, intrinsic :: iso_c_binding, only: dp => c_double
  use acii_xc
  use mpi_f08
  implicit none
  integer, parameter :: points = 4000, batch = 125
  real(dp), save :: rho(2, points), sigma(3, points), tau(2, points)
  real(dp), save :: zk(points), vrho(2, points), vsigma(3, points), vtau(2, points)
  type(acii_xc_functional) :: functional
  type(acii_xc_error) :: error
  integer :: rank, ranks, level, unit, i, failures, workers

  call mpi_init_thread(MPI_THREAD_FUNNELED, level)
  call mpi_comm_rank(MPI_COMM_WORLD, rank)
  call mpi_comm_size(MPI_COMM_WORLD, ranks)
  open (newunit=unit, file='inputs.bin', access='stream', action='read')
  read (unit) rho, sigma, tau
  close (unit)

  call acii_xc_create(functional, 'TPSS-ACSC', ACII_XC_POLARIZED, error)
  failures = error%code
  workers = 0
  zk = 0; vrho = 0; vsigma = 0; vtau = 0
  !$omp parallel private(error) reduction(+:failures, workers) num_threads(4)
  workers = workers + 1
  !$omp do schedule(static, 1)
  do i = 1 + rank*batch, points, ranks*batch
    call acii_xc_compute(functional, batch, error, rho(1, i), sigma(1, i), tau(1, i), &
                         zk=zk(i), vrho=vrho(1, i), vsigma=vsigma(1, i), vtau=vtau(1, i))
    failures = failures + error%code
  end do
  !$omp end parallel
  call acii_xc_destroy(functional)
  if (failures /= 0) error stop 'a call failed'

  call add_up(zk, size(zk))
  call add_up(vrho, size(vrho))
  call add_up(vsigma, size(vsigma))
  call add_up(vtau, size(vtau))
  if (rank == 0) then
    open (newunit=unit, file='outputs.bin', access='stream', action='write')
    write (unit) zk, vrho, vsigma, vtau
    close (unit)
    print *, ranks, workers
  end if
  call mpi_finalize()

contains

  subroutine add_up(values, count)
    integer, intent(in) :: count
    real(dp), intent(inout) :: values(count)
    call mpi_allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
  end subroutine
end program

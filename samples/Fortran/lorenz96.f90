! A one-scale Lorenz '96 model that gets the effect of the fast variables from a fitted closure.
! Usage: lorenz96 MODEL
program lorenz96
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use bayesclosure
    implicit none

    integer, parameter :: spin_up = 2000, steps = 50000
    real(real64), parameter :: forcing = 15
    character(4096) :: path
    type(bayesclosure_model) :: model
    type(bayesclosure_member) :: member
    integer :: sites
    real(real64) :: dt

    call get_command_argument(1, path)
    call bayesclosure_model_load(path, model)
    call bayesclosure_model_count(model, BAYESCLOSURE_VARIABLES, sites)
    call bayesclosure_model_step(model, dt)
    call bayesclosure_member_create(model, seed=7_int64, start_time=0.0_real64, member=member)

    print '(a)', bayesclosure_version()
    call run('without the closure', .false.)
    call run('with the closure   ', .true.)

    call bayesclosure_member_free(member)
    call bayesclosure_model_free(model)

contains

    ! Prints the mean and standard deviation of a long run.
    subroutine run(label, is_closed)
        character(*), intent(in) :: label
        logical, intent(in) :: is_closed
        real(real64) :: x(sites), closure(sites), mean, square
        integer :: step, k

        x = [(4 * sin(real(k, real64)), k = 1, sites)]
        closure = 0
        mean = 0
        square = 0
        do step = 1 - spin_up, steps
            if (is_closed) call bayesclosure_member_advance(member, x, closure)
            call runge_kutta(x, closure)
            if (step > 0) then
                mean = mean + sum(x) / (sites * steps)
                square = square + sum(x**2) / (sites * steps)
            end if
        end do
        print '(a, "  mean", f6.2, "  sd", f6.2)', label, mean, sqrt(square - mean**2)
    end subroutine

    ! The closure is held through the step, as it was in the fit.
    subroutine runge_kutta(x, closure)
        real(real64), intent(inout) :: x(:)
        real(real64), intent(in) :: closure(:)
        real(real64), dimension(size(x)) :: k1, k2, k3, k4
        k1 = resolved(x) + closure
        k2 = resolved(x + dt / 2 * k1) + closure
        k3 = resolved(x + dt / 2 * k2) + closure
        k4 = resolved(x + dt * k3) + closure
        x = x + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    end subroutine

    pure function resolved(x)
        real(real64), intent(in) :: x(:)
        real(real64) :: resolved(size(x))
        resolved = cshift(x, -1) * (cshift(x, 1) - cshift(x, -2)) - x + forcing
    end function
end program

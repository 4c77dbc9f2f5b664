import pytest
from support.libxc_hosts import LIBXCS, Host, build_host, prefix_of


@pytest.fixture(scope="session")
def host_with(tmp_path_factory):
    built = {}

    def host(libxc):
        if libxc not in built:
            folder = tmp_path_factory.mktemp("host")
            built[libxc] = Host(build_host(prefix_of(libxc, folder / "libxc"), folder / "host"))
        return built[libxc]

    return host


@pytest.fixture(params=LIBXCS)
def host(request, host_with):
    """Runs a test once for each Libxc."""
    return host_with(request.param)


@pytest.fixture
def any_host(host_with):
    return host_with("pyscf")

from elastic.modelling import from_casadi as from_casadi
from elastic.modelling import parse as parse
from elastic.storage import load_run as load_run
from elastic.storage import save_run as save_run

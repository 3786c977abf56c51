from elastic.modelling import parse as parse

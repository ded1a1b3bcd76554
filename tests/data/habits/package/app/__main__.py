from .tools.app import double

print(double(21))

"""Models of the theses, which several layers are tested on."""

# Santos (2023), equation 35
EIGHT = """
alpha = 0.0685
gamma = 0.116
phi = 0.05
c = R0 * gamma / (phi * N) * S * I
S -> En : phi * (1 - rho) * c
S -> Ei : phi * rho * c
S -> Ci : (1 - phi) * rho * c
Ci -> S : χ₁ * (1 - ε₁) * Ci
En -> I : alpha * (1 - theta) * En
En -> Q : alpha * theta * En
Ei -> Q : alpha * (1 - ε₂) * Ei
I -> U : gamma * I
Q -> U : χ₂ * Q
Ci -> V : χ₁ * ε₁ * Ci
Ei -> V : χ₁ * ε₂ * Ei
S(0) = N - I(0)
"""

# Pitol (2022)
YELLOW_FEVER = """
time: month
μ_w = 0.0048
μ_u = 0.0012
v_w = 0.46
v_u = 0.913
γ_w = 3
γ_u = 4
ε = 1
δ = 0.02
b = 6
N_m = δ / (ε + μ_u + δ)
N_u = 1 − N_m
N_w = 0.5
β_w = 0.4 · b · 3 · N_w / (N_w + N_m)
β_m = 0.25 · b · 3 · N_w / (N_w + N_m)
β_u = 0.2 · b · 2 / N_u
α_w = 0.4 · b · N_w / (N_w + N_m)
α_m = 0.4 · b / (N_w + N_m)
α_u = 0.25 · b / N_u
s_w' = μ_w − β_w·s_w·y_w − μ_w·s_w
i_w' = β_w·s_w·y_w − (γ_w + μ_w)·i_w
y_w' = (α_w·i_w + α_m·i_m)·(1 − y_w) − v_w·y_w
s_m' = δ·s_u − β_m·s_m·y_w − (ε + μ_u)·s_m
i_m' = β_m·s_m·y_w − (γ_u + ε + μ_u)·i_m
s_u' = μ_u − β_u·s_u·y_u − (μ_u + δ)·s_u + ε·s_m
i_u' = β_u·s_u·y_u − (γ_u + μ_u)·i_u + ε·i_m
y_u' = α_u·i_u·(1 − y_u) − v_u·y_u
y_w(0) = 0.008203290301
s_w(0) = μ_w / (β_w·y_w + μ_w)
i_w(0) = β_w·y_w·s_w / (γ_w + μ_w)
s_m(0) = N_m
s_u(0) = N_u
"""
YELLOW_FEVER_RECOVERED = """
z_w' = γ_w·i_w − μ_w·z_w
z_m' = δ·z_u + γ_u·i_m − (ε + μ_u)·z_m
z_u' = ε·z_m + γ_u·i_u − (δ + μ_u)·z_u
"""

# Lima (2022)
HOST_VECTOR = """
Lambda = 20
Lambda_v = 5000
mu = 0.001
mu_v = 0.1
p = 0.4
q = 0.3
a = 0.0001
alpha = 0.2
gamma = 0.01
S' = Lambda - q*a*S*I_v - mu*S + gamma*R
I' = q*a*S*I_v - (mu + alpha)*I
R' = alpha*I - (mu + gamma)*R
S_v' = Lambda_v - p*a*S_v*I - mu_v*S_v
I_v' = p*a*S_v*I - mu_v*I_v
"""
BY_AGE = """
stratify: age
-> S : Lambda
infection: S[k] -> I : S * sum(beta[k, j] * I[j])
I -> R : gamma * I
ageing: alpha
S -> : d * S
I -> : (d + mu) * I
R -> : d * R
"""
INDIA = (
    BY_AGE
    + """
group age (k, j): 0-4, 5-9, 10-14, 15+
beta[k, j] = [[0.24, 0.24, 0.24, 0.24], [0.24, 0.24, 0.24, 0.24],
              [0.48, 0.48, 0.48, 0.48], [0.16, 0.16, 0.16, 0.16]] * 1e-7
d = 0.001
mu = 0.0001
gamma[age] = 0.01
alpha[age] = [0.004, 0.005, 0.006, 0]
Lambda[age] = [20, 150, 1200, 1550]
"""
)
SAO_PAULO = (
    BY_AGE
    + """
group age (k, j): 0-4, 5-19, 20-59, 60+
beta[k, j] = 53.915231
gamma[age] = 52.750676
d[age] = [2.2949e-6, 2.4447e-7, 2.1734e-6, 2.9052e-5]
mu[age] = [0.2, 0.1, 0.01, 0.001]
alpha[age] = [1.775e-5, 1.692e-5, 5.576e-6, 0]
Lambda[age] = [200, 1500, 2000, 10]
share[age] = [0.07, 0.26, 0.56, 0.11]
"""
)

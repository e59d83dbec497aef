"""The words that other systems keep for themselves, which an export cannot use as variables.

The words of GP, Singular and Macaulay2 are listed up to seven letters. A longer one stops the file
as it loads: in the last two at the ring, and in GP, as for Mathematica's, at `Dialect.guard`.
"""

import keyword
from collections.abc import Iterable

from semialg.base.errors import InputError

_GP = """
    Catalan Col Colrev Euler List Map Mat Mod O Pi Pol Polrev Qfb Ser Set Str Strchr Strtex Vec
    Vecrev abs acos acosh addhelp agm airy alarm algadd algaut algb algchar algdep algdim algdisc
    algdivl algdivr alginit alginv algmul algneg algnorm algpow algsqr algsub algtype alias apply
    arg arity asin asinh atan atanh bernpol bernvec besseli besselj besselk besseln bessely bezout
    binary bitand bitneg bitor bittest bitxor bnfinit bnflog bnrL1 bnrchar bnrdisc bnrinit bnrmap
    break call ceil chardiv charker charmul charpow chinese cmp concat conj conjvec content core cos
    cosh cotan cotanh default deriv derivn diffop digits dilog dirdiv dirmul divrem eint1 ellE ellK
    ellL1 elladd ellak ellan ellap ellbil ellbsd ellcard elleta ellinit ellj elllog ellmul ellneg
    ellpow ellrank ellsea ellsub elltors ellwp ellxn ellzeta erfc errname error eta eval exp expm1
    export extern factor ffembed ffgen ffinit fflog ffmap fforder fft fftinv floor fold for fordiv
    foreach forell forpart forperm forstep forvec frac gamma gammah gcd gcdext getenv getheap
    getrand gettime global halfgcd hgmcoef hgminit hilbert hyperu if iferr imag incgam incgamc
    inline input install intcirc intnum ispower isprime kill lcm length lex lfun lfunan lfundiv
    lfunhgm lfunmf lfunmul lfunqf lift liftall liftint liftpol lindep listpop listput lngamma local
    log log1p logint mapget mapput matdet mathess mathnf matid matker matqr matrank matrix matsize
    matsnf max mfDelta mfEH mfEk mfTheta mfatkin mfbasis mfbd mfcoef mfcoefs mfcusps mfderiv mfdim
    mfdiv mfembed mfeval mfhecke mfinit mfisCM mfmanin mfmul mfpow mfshift mfspace mfsplit mfsturm
    mftonew mftwist min minpoly moebius msdim mseval msfarey mshecke msinit msnew mssplit msstar
    mstooms my next nfbasis nfdisc nfhnf nfinit nflist nfmodpr nfroots nfsnf norm norml2 normlp
    numdiv omega oo pareval parfor parsum plot plotbox ploth polcoef poldisc pollead polred polsym
    polylog powers prime primepi primes print print1 printf printp prod prodinf psdraw psi psploth
    qfauto qfbcomp qfbil qfbpow qfbred qfeval qfisom qflll qfminim qfnorm qfparam qfrep qfsign
    qfsolve quadgen quadray quit random read readstr readvec real return rnfdet rnfdisc rnfinit
    round select self serchop serprec setrand shift sigma sign sin sinc sinh snfrank solve sqr sqrt
    sqrtint sqrtn strchr strjoin strtex strtime subst sum sumalt sumdiv suminf sumnum sumpos system
    tan tanh taylor theta thue trace trap type until vecmax vecmin vecprod vecsort vecsum vector
    vectorv version warning weber whatnow while write write1 zeta znchar znlog znorder znstar
"""
_SINGULAR = """
    ASSUME Current ERROR Float GCD IN LIB NF QQ RETURN TRACE Top ZZ alias align and apply attrib
    bareiss betti bigint bracket break char charstr chinrem close coef coeffs cring dbprint def
    defined deg degree delete det diff dim div dump echo else eval example execute export extgcd
    facstd farey fetch fglm find finduni for forif fprintf fres frwalk gcd gen getdump help hilb
    homog hres ideal if imap impart insert int intmat intvec jacob janet jet kbase kernel kill
    koszul kres lead leadexp lift liftstd link list listvar load lres lusolve map matrix max memory
    min minbase minor minpoly minres mod module modulo monitor mres mstd mult nameof names ncols
    newline noether not npars nres nrows number nvars open oppose option or ord ordstr package par
    pardeg parstr pause poly prime print printf proc prune qrds qring qslimgb quot quote random rank
    read reduce repart res restart return ring rtimer rvar sba setring short simplex size slimgb
    smatrix sortvec sprintf sqrfree sres status std stdfglm stdhilb string subst system syz tensor
    test timer trace twostd type typeof var varstr vdim vector verbose voice waitall wedge weight
    while whileif write
"""
_MACAULAY2 = """
    Array Authors BKZ Bag Bareiss BaseRow Bayer BesselJ BesselY Beta Binary Body Boolean Boxes CC
    Caveat Center Command Date Default Degree Degrees Dense Density Descent Digamma Divide Down
    Dynamic EXAMPLE Email End Engine Exclude Ext Fano File FindOne First Format GCstats GF GLex
    GRevLex GTZ Gamma Generic Givens Global HH Heading Heft Height Hermite Hilbert Holder Hom Hybrid
    Ideal Index Inputs Iterate Join Jupyter Keep Key Keyword LLL Layout Left Lex Limit Linear List
    Local MakePDF Matrix Minus Module Monoid NCLex NTL Name Net NetFile NoPrint Nothing Number OO
    Option Options Order Outputs POSIX Package Postfix Power Prefix Print Product Program Proj Prune
    QQ RR RRi Radical Range RealFP RealQP RealQP1 RealRR RealXD Reduce Reload Result RevLex Reverse
    Right Ring RingMap SPACE SVD SeeAlso Set Sort Spec Strict String Sum Symbol TEST Table Tally
    Task TeXmacs Test Thing Time Tor Toric Torsion Tries Trim Type URL Undo Unique Unmixed Up Usage
    Variety Vector Verbose Verify Version WebApp Weights Wrap ZZ about abs acos acosh acot acoth
    addHook adjoint agm alarm all ambient and ann any append apply apropos arXiv ascii asin asinh
    ass assert atan atan2 atanh basis betti between borel break cache capture catch ceiling char
    check chi class clean close closeIn code codim coimage coker combine compose cone content copy
    cos cosh cot coth cover cpuTime csc csch current dd debug default degree degrees delete demark
    depth det diff dim dismiss do doc drop dual echoOff echoOn edit eint else end endl entries erase
    erf erfc error euler eulers even exec exit exp expm1 export extend factor false first flatten
    flip floor flush fold for forceGB fork format fpLLL frac frames from gb gbTrace gcd gcdLLL
    genera gens genus get getWWW getc getenv global gramm groupID hash heft height help hermite hh
    hold hooks html icFracP icMap id ideal if ii image in index indices info input insert inverse
    isBorel isEmpty isField isIdeal isLLL isOpen isPrime isReady isReal isRing isTable isUnit isc
    join ker kernel keys kill koszul last lcm left length lift lines list lngamma load local locate
    log log1p lookup makeS2 map match mathML matrix max member memoize merge method methods min
    minPres mingens mingle minors minus mkdir mod module modulo monoid mutable needs net netList new
    newRing newline next nextkey norm not notify null numRows number numcols numeric numgens numrows
    odd oeis of ofClass on openIn openOut options or order pack package pad pager pairs parent part
    parts path pdim peek pi pivots plus poly power prepend pretty print product profile promote
    protect prune quit radical random rank read regex remove replace res reshape restart return
    reverse right ring rootURI roots rotate round rowAdd rowMult rowSwap rsort run same scan sec
    sech select set setEcho setup sheaf shield show showTex sin sinh size size2 sleep solve sort
    source span splice sqrt stack status stderr stdio step sub subsets sum super support switch
    symbol synonym syz table take tally tan tanh target tensor terms tests tex texMath then throw
    time times timing to toCC toDual toField toList toLower toRR toRRi toUpper top trace trim true
    try unbag uncurry uniform unique unstack use utf8 value values variety vars vector version wait
    when whichGm while width wrap xor zero zeta
"""
# In these two a function that is not called is a good variable, so only other words count.
_MATHEMATICA = """
    Black Blue Brown Catalan Cyan Degree E EulerGamma False Glaisher GoldenAngle GoldenRatio Gray
    Green Here Indeterminate Infinity Khinchin List Magenta Nothing Now Null Orange Pi Pink Plus
    Power Purple Red Sequence Thick Thin Times Today True Undefined White Yellow
"""
_MAPLE = """
    Catalan Digits FAIL NULL Normalizer NumericEventHandlers Order Pi Rounding Testzero
    UseHardwareFloats and args assuming break by catch constants description do done elif else end
    error export false fi finally for from gamma global if implies in infinity intersect lasterror
    lastexception libname local minus mod module nargs next not od option options or printlevel proc
    procname quit read return save stop subset then thismodule thisproc to true try undefined union
    until use uses while xor
"""
# The reserved words and the commands of the standard, and the symbols of the logic QF_NRA.
_SMTLIB = """
    BINARY DECIMAL HEXADECIMAL NUMERAL STRING and as assert distinct echo exists exit false forall
    ite let match not or par pop push reset true xor
"""
WORDS = {
    "gp": _GP.split(),
    "singular": _SINGULAR.split(),
    "macaulay2": _MACAULAY2.split(),
    "mathematica": _MATHEMATICA.split(),
    "maple": _MAPLE.split(),
    "smtlib": _SMTLIB.split(),
    # Sage's preparser writes each number with one of these two.
    "sage": [*keyword.kwlist, "Integer", "RealNumber"],
}


def require_free(names: Iterable[str], format: str, taken: Iterable[str] = ()) -> None:
    """Refuse a variable that is a word of the system, or a name ``taken`` by the file itself."""
    for name in sorted({*names} & {*WORDS[format], *taken}):
        raise InputError(f"a {format} file cannot call a variable {name}; rename it by subs")
